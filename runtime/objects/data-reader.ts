// Makes a deeply frozen copy of plain data in the heap. Breadth first, so that depth costs no stack.
import { kindOf, sizeOf } from "../memory/allocator.js";
import { bus, busNumber, isTagged, payload } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { Kind, Payload } from "../memory/layout.js";
import { confirmAddresses } from "../memory/recycling.js";
import { spend } from "../transaction/progress.js";
import { frozenDate } from "./frozen-dates.js";
import { handleAt } from "./handles.js";
import { IMMEDIATES, primitiveAt } from "./primitives.js";

/** In loop iterations. */
const CELL_COST = 4;
const DATE_COST = 256;

export class DataCopy {
  readonly value: object;
  /** How many cells of the heap it stands for. */
  size = 0;
  holdsHandles = false;

  constructor(address: number) {
    const parts = new Map<number, object>();
    this.value = this.#valueAt(address, parts) as object;
    for (const [at, part] of parts) this.#fill(part, at, parts);
    confirmAddresses();
  }

  #fill(part: object, address: number, parts: Map<number, object>): void {
    const kind = kindOf(address);
    const end = address + sizeOf(address);
    confirmAddresses();
    if (kind === Kind.Date) return;
    spend((end - address) * CELL_COST);
    if (kind === Kind.Array) {
      for (let at = address + 1; at < end; at++) (part as unknown[]).push(this.#valueIn(at, parts));
    } else {
      for (let at = address + 1; at < end; at += 2) {
        define(part, this.#valueIn(at, parts) as string, this.#valueIn(at + 1, parts));
      }
    }
    Object.freeze(part);
  }

  #valueIn(at: number, parts: Map<number, object>): unknown {
    bus[0] = cells[at];
    if (!isTagged()) return busNumber();
    const address = payload();
    return address <= Payload.True ? IMMEDIATES[address] : (parts.get(address) ?? this.#valueAt(address, parts));
  }

  /** A container comes back empty, and waits among the parts to be filled. */
  #valueAt(address: number, parts: Map<number, object>): unknown {
    const kind = kindOf(address);
    this.size += sizeOf(address);
    if (kind < Kind.Date) return primitiveAt(address);
    if (kind >= Kind.FirstClass) {
      confirmAddresses();
      this.holdsHandles = true;
      return handleAt(address);
    }
    const part = emptyPart(kind, address);
    parts.set(address, part);
    return part;
  }
}

function emptyPart(kind: Kind, address: number): object {
  if (kind === Kind.Record) return {};
  if (kind === Kind.BareRecord) return Object.create(null) as object;
  if (kind !== Kind.Date) return [];
  spend(DATE_COST);
  return frozenDate(cells[address + 1]);
}

/** An assignment would go astray with a key that the prototype has, such as `__proto__`. */
function define(object: object, key: string, value: unknown): void {
  if (!(key in object) || Object.hasOwn(object, key)) (object as Record<string, unknown>)[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true });
}
