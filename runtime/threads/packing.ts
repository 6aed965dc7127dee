// Carries shared objects through a structured clone, which would otherwise copy their fields.
import { AtomicError } from "../errors.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { missingModule } from "../objects/classes.js";
import { addressOf, handleAt } from "../objects/handles.js";
import { atomicStep } from "../transaction/attempt.js";

export interface Packed<T> {
  readonly __type?: T;
}

interface StandIn {
  readonly address: number;
}

interface Parcel {
  readonly heap: number;
  readonly value: unknown;
  /** A clone keeps identity, so these tell the stand-ins in `value` from data that looks like one. */
  readonly standIns: readonly StandIn[];
}

/** A copy of the containers in a value, with some objects replaced. Whatever else it holds is kept as it is. */
function substitute(start: unknown, replacementFor: (object: object) => unknown): unknown {
  const seen = new Map<object, unknown>();
  const visit = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (!seen.has(value)) seen.set(value, replacementFor(value) ?? emptyLike(value));
    return seen.get(value);
  };
  const containers: [object, object][] = [];
  const emptyLike = (value: object): object => {
    let copy: object;
    if (Array.isArray(value)) copy = new Array<unknown>(value.length);
    else if (value instanceof Map) copy = new Map();
    else if (value instanceof Set) copy = new Set();
    else if (Object.prototype.toString.call(value) === "[object Object]" && !isHostObject(value)) copy = {};
    else return value;
    containers.push([value, copy]);
    return copy;
  };

  const result = visit(start);
  for (const [from, to] of containers) {
    if (from instanceof Map) for (const [key, value] of from) (to as typeof from).set(visit(key), visit(value));
    else if (from instanceof Set) for (const value of from) (to as typeof from).add(visit(value));
    else for (const [key, value] of Object.entries(from)) Object.defineProperty(to, key, dataProperty(visit(value)));
  }
  return result;
}

const dataProperty = (value: unknown): PropertyDescriptor => ({
  value,
  writable: true,
  enumerable: true,
  configurable: true,
});

/** A MessagePort and its like keep their state out of sight, and only the clone itself can carry it. */
const isHostObject = (value: object): boolean =>
  Object.getPrototypeOf(value) !== Object.prototype && Object.keys(value).length === 0;

/** Carries shared objects through `postMessage`, `workerData` or any worker pool. */
export function pack<T>(value: T): Packed<T> {
  const standIns: StandIn[] = [];
  const replaced = substitute(value, (object) => {
    const address = addressOf(object);
    return address === undefined ? undefined : standIns[standIns.push({ address }) - 1];
  });
  return { heap: words[Word.HeapId], value: replaced, standIns } satisfies Parcel as Packed<T>;
}

function open(packed: Packed<unknown>): Parcel {
  const parcel = packed as Partial<Parcel> | undefined;
  if (!Array.isArray(parcel?.standIns)) {
    throw new AtomicError("NOT_SHAREABLE", "unpack() takes the result of pack(). Pack the value before you send it.");
  }
  if (parcel.standIns.length > 0 && parcel.heap !== words[Word.HeapId]) {
    throw new AtomicError(
      "NOT_SHAREABLE",
      "unpack() was given objects from another heap. Only the threads of one process share a heap, and only if " +
        'the main thread has run import "ts-atomic" before it starts its workers.',
    );
  }
  return parcel as Parcel;
}

export function unpack<T>(packed: Packed<T>): T {
  const parcel = open(packed);
  const standIns = new Set<object>(parcel.standIns);
  return substitute(parcel.value, (object) =>
    standIns.has(object) ? atomicStep(handleAt, (object as StandIn).address, undefined, undefined) : undefined,
  ) as T;
}

/** The modules that define classes in a parcel that this thread has not loaded. */
export function missingModules(packed: Packed<unknown>): Set<string> {
  return new Set(open(packed).standIns.flatMap(({ address }) => missingModule(address) ?? []));
}
