// A handle is the JavaScript object that stands for a shared object in this thread. There is one for each address,
// so `===` and native Maps work. Instrumented code does without them for as long as it can.
import { Flag, tx } from "../descriptor.js";
import { classAt } from "./classes.js";

const ADDRESS = Symbol("ts-atomic address");

interface Handle {
  readonly [ADDRESS]?: number;
}

const handles = new Map<number, Handle>();

/** Only inside a transaction. */
export function handleAt(address: number): object {
  tx.flags |= Flag.MadeHandles;
  return handles.get(address) ?? materialize(address);
}

function materialize(address: number): Handle {
  const { prototype, brands, accessors } = classAt(address);
  const handle = Object.create(prototype) as Handle;
  // Not enumerable, or a copy made by spreading would pass for the object itself.
  const hidden = { value: address, writable: true };
  Object.defineProperty(handle, ADDRESS, hidden);
  for (const brand of brands) Object.defineProperty(handle, brand, hidden);
  for (const [key, accessor] of accessors) Object.defineProperty(handle, key, accessor);
  // A property added later would belong to this thread alone.
  handles.set(address, Object.preventExtensions(handle));
  return handle;
}

/** The address that a value stands for, if it is a handle. */
export function addressOf(value: unknown): number | undefined {
  const address = typeof value === "object" ? (value as Handle | null)?.[ADDRESS] : undefined;
  return typeof address === "number" ? address : undefined;
}
