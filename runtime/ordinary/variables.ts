// Outer variables and `#private` fields, which only a closure from their own scope can reach.
import { active } from "../descriptor.js";
import { isYoungest } from "../transaction/births.js";
import { absolute, record } from "../transaction/journal.js";

type FieldSetter<T> = (object: object, value: T) => void;

/** A setter that is also the getter, for code that may run in an async transaction. A probe's can only read. */
export type VariableAccess = (value: unknown, reads?: true) => unknown;
export type FieldAccess = (object: object, value: unknown, reads?: true) => unknown;

const restoreVariable = absolute((setter: (value: unknown) => void, _: undefined, value: unknown) => setter(value));
const restoreField = absolute((object: object, setter: FieldSetter<unknown>, value: unknown) => setter(object, value));

export const restoreVariableVia = absolute((access: VariableAccess, _id: string, value: unknown) => void access(value));
export const restoreFieldVia = absolute(
  (object: object, access: FieldAccess, value: unknown) => void access(object, value),
);

/** Repeated entries are recognised by their setter, so a loop should pass the same one each time. */
export function assigned<T>(setter: (value: T) => void, oldValue: T): void {
  if (active()) record(restoreVariable, setter as (value: unknown) => void, undefined, oldValue);
}

export function assignedField<O extends object, T>(setter: (object: O, value: T) => void, object: O, oldValue: T): O {
  if (active() && !isYoungest(object)) record(restoreField, object, setter as FieldSetter<unknown>, oldValue);
  return object;
}

/** `id` is the same wherever the variable is mentioned. */
export function assignedVia(access: VariableAccess, oldValue: unknown, id: string): void {
  if (active()) record(restoreVariableVia, access, id, oldValue);
}

export function assignedFieldVia<O extends object>(access: FieldAccess, object: O, oldValue: unknown): O {
  if (active() && !isYoungest(object)) record(restoreFieldVia, object, access, oldValue);
  return object;
}
