// Outer variables and `#private` fields, which only a closure from their own scope can reach.
import { active } from "../descriptor.js";
import { isYoungest } from "../transaction/births.js";
import { absolute, record } from "../transaction/journal.js";

type FieldSetter<T> = (object: object, value: T) => void;

const restoreVariable = absolute((setter: (value: unknown) => void, _: undefined, value: unknown) => setter(value));
const restoreField = absolute((object: object, setter: FieldSetter<unknown>, value: unknown) => setter(object, value));

/** Repeated entries are recognised by their setter, so a loop should pass the same one each time. */
export function assigned<T>(setter: (value: T) => void, oldValue: T): void {
  if (active()) record(restoreVariable, setter as (value: unknown) => void, undefined, oldValue);
}

export function assignedField<O extends object, T>(setter: (object: O, value: T) => void, object: O, oldValue: T): O {
  if (active() && !isYoungest(object)) record(restoreField, object, setter as FieldSetter<unknown>, oldValue);
  return object;
}
