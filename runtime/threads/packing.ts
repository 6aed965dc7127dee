// Carries shared objects through a structured clone, which would otherwise copy their fields.
import { AtomicError } from "../errors.js";
import { advice, requireSharing } from "../host.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { missingModule } from "../objects/classes.js";
import { isHandle } from "../objects/handles.js";
import { atomicStep } from "../transaction/attempt.js";
import { addressFor, arrive, receive, send, type Stub, stubs } from "../objects/tickets.js";

export interface Packed<T> {
  readonly __type?: T;
}

interface Parcel {
  readonly heap: number;
  readonly value: unknown;
  /** A clone keeps identity, so these tell the stand-ins in `value` from data that looks like one. */
  readonly standIns: readonly Stub[];
  /** Set by the first thread to unpack any copy of the parcel. */
  readonly arrived: Int32Array | undefined;
}

/** A parcel holds its tickets, since a pool may send it to each worker that it starts, long after the first unpacked it. */
const contents = new WeakMap<object, readonly Stub[]>();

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
  requireSharing("pack()");
  const [handles, standIns]: [object[], Stub[]] = [[], []];
  const replaced = substitute(value, (object) =>
    isHandle(object) ? (standIns[handles.push(object) - 1] = { ticket: 0, serial: 0 }) : undefined,
  );
  const arrived = handles.length > 0 ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  const parcel: Parcel = { heap: words[Word.HeapId], value: replaced, standIns, arrived };
  const sent = inOneStep(handles, send);
  sent.forEach((stub, index) => {
    stubs.set(handles[index], stub);
    Object.assign(standIns[index], stub);
  });
  contents.set(parcel, sent);
  return parcel as Packed<T>;
}

const inOneStep = <T, R>(items: readonly T[], step: (item: T) => R): R[] =>
  items.length === 0 ? [] : atomicStep(() => items.map((item) => step(item)), undefined, undefined, undefined);

export const isPacked = (value: unknown): value is Packed<unknown> =>
  Array.isArray((value as Partial<Parcel> | undefined)?.standIns);

function open(packed: Packed<unknown>): Parcel {
  if (!isPacked(packed)) {
    throw new AtomicError("NOT_SHAREABLE", "unpack() takes the result of pack(). Pack the value before you send it.");
  }
  const parcel = packed as Parcel;
  if (parcel.standIns.length > 0 && (parcel.heap !== words[Word.HeapId] || !(parcel.arrived instanceof Int32Array))) {
    throw new AtomicError(
      "NOT_SHAREABLE",
      "unpack() was given objects from another heap, or by way of JSON. Only the threads of one process or page " +
        `share a heap, and a worker must have been given it. ${advice.joinHeap}`,
    );
  }
  return parcel;
}

function endTransit({ arrived, standIns }: Parcel): void {
  if (arrived !== undefined && Atomics.exchange(arrived, 0, 1) === 0) inOneStep(standIns, arrive);
}

/** After this, a parcel keeps none of its objects alive. */
export function discard(packed: Packed<unknown>): void {
  endTransit(open(packed));
  contents.delete(packed);
}

/** The value that was packed, with this thread's handles for its shared objects. */
export function unpack<T>(packed: Packed<T>): T {
  const { value, standIns } = open(packed);
  const handles = new Map<object, object>();
  const received = inOneStep(standIns, receive).map(([handle, stub], index) => {
    stubs.set(handle, stub);
    handles.set(standIns[index], handle);
    return stub;
  });
  contents.set(packed, received);
  endTransit(packed as Parcel);
  return substitute(value, (object) => handles.get(object)) as T;
}

/** The modules that define classes in a parcel that this thread has not loaded. */
export function missingModules(packed: Packed<unknown>): Set<string> {
  return new Set(inOneStep(open(packed).standIns, (stub) => missingModule(addressFor(stub)) ?? []).flat());
}
