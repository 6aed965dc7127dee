// `new` on a shared class, in two steps that instrumented code takes apart so as to need no handle.
import type { Callable } from "../marks.js";
import type { Convention } from "../contract/abi.js";
import { tx } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { allocate } from "../memory/allocator.js";
import { atomicStep } from "../transaction/attempt.js";
import { classOfConstructor, type SharedClass } from "./classes.js";
import { adapt, ORDINARY } from "./conventions.js";
import type { Constructor } from "./define.js";
import { handleAt } from "./handles.js";
import { cast, type Reference } from "./references.js";

function sharedClassOf(constructor: Constructor): SharedClass {
  const found = classOfConstructor(constructor);
  if (found !== undefined) return found;
  throw new AtomicError(
    "NOT_SHAREABLE",
    `${constructor.name} is used as a shared class, or extends one, but is not marked @shared. Add the decorator.`,
  );
}

// The tables of handles count on every object taking two cells or more.
const allocateInstance = ({ kind, fields }: SharedClass): number => allocate(kind, (fields.length || 1) + 1);
const allocateHandle = (sharedClass: SharedClass): object => handleAt(allocateInstance(sharedClass));

/** An instance whose fields are all `undefined`, as a reference to the class of that brand. */
export function instantiate(constructor: Constructor, brand: symbol): Reference {
  const sharedClass = sharedClassOf(constructor);
  if (tx.depth === 0) return atomicStep(allocateHandle, sharedClass, undefined, undefined);
  const address = allocateInstance(sharedClass);
  return sharedClass.brands[0] === brand ? address : cast(address, brand);
}

/** The body of a class's constructor, to be called on an instance. */
export function initializer(constructor: Constructor, convention: Convention): Callable {
  const sharedClass = sharedClassOf(constructor);
  return adapt(sharedClass.initialize, sharedClass.convention, convention);
}

/** All that is left in the JavaScript constructor of a shared class. */
export function construct(constructor: Constructor, args: ArrayLike<unknown>): object {
  const handle = atomicStep(allocateHandle, sharedClassOf(constructor), undefined, undefined);
  Reflect.apply(initializer(constructor, ORDINARY), handle, args);
  return handle;
}
