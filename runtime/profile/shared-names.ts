// What the program calls a cell of the heap.
import type { Log } from "../engines/logs.js";
import { kindOf } from "../memory/allocator.js";
import { Kind } from "../memory/layout.js";
import { peekString } from "../memory/strings.js";
import { classOfKind } from "../objects/classes.js";
import { Entry } from "../objects/roots.js";
import { shortened } from "./blocks.js";
import { cellHolding, noteHolder } from "./holders.js";
import { isPart, objectAround, ownClassAt, referenceIn } from "./objects.js";

const INTERNAL = "the runtime's own records";
const LONGEST_KEY = 1000;
/** How far out collections within collections are followed. */
const DEEPEST = 3;
/** A tree is no deeper, and an entry far down a queue is not worth the way back. */
const MOST_PARTS = 64;

export interface Spot {
  readonly cell: number;
  /** Of the object that has it, or 0. */
  readonly address: number;
}

/** Notes the references within and to collections by which an attempt got to an object, from its reads before an index. */
function retrace(address: number, reads: Log, index: number): void {
  while (--index >= 0 && ownClassAt(address) !== undefined) {
    if (referenceIn(reads.places[index]) !== address) continue;
    noteHolder(address, reads.places[index]);
    address = objectAround(reads.places[index]);
  }
}

/** Cheap, and for while the reads are still there. The name can then wait until the thread holds nothing. */
export function spotOf(cell: number, reads?: Log, index = 0): Spot {
  const address = objectAround(cell);
  if (reads !== undefined) retrace(address, reads, index);
  return { cell, address };
}

/** From a part of a collection to the collection, or as near as is known. */
function climb(address: number): number {
  for (let step = 0, cell; step < MOST_PARTS && isPart(address) && (cell = cellHolding(address)) !== 0; step++) {
    const outer = objectAround(cell);
    if (ownClassAt(outer) === undefined) break;
    address = outer;
  }
  return address;
}

function entryName(entry: number): string {
  const key = peekString(referenceIn(entry + Entry.Name), LONGEST_KEY);
  if (key.startsWith("root ")) return `root(${JSON.stringify(shortened(key.slice("root ".length)))})`;
  const [, owner, field] = /^static .*?:([^\s:/]+) (.*)$/s.exec(key) ?? [];
  return owner === undefined ? INTERNAL : `static ${owner}.${field.replace(/^Symbol\((.*)\)$/, "$1")}`;
}

function fieldName(cell: number, address: number): string | undefined {
  if (kindOf(address) !== Kind.Entry) return classOfKind(kindOf(address))?.fields[cell - address - 1]?.label;
  return cell === address + Entry.Value ? entryName(address) : INTERNAL;
}

function collectionName(start: number, depth: number): string {
  const address = climb(start);
  const name = ownClassAt(address) ?? "Table";
  if (name.endsWith("Table")) return "the contents of a shared collection";
  const cell = isPart(address) || depth === DEEPEST ? 0 : cellHolding(address);
  const outer = cell === 0 ? 0 : objectAround(cell);
  if (outer === 0) return name.replace(/Entry$/, "");
  const holder = ownClassAt(outer) === undefined ? fieldName(cell, outer) : collectionName(outer, depth + 1);
  // As when only the ticket by which it reached a worker holds it.
  return holder === undefined || holder === INTERNAL ? name : `${name} in ${holder}`;
}

export function nameOfSpot({ cell, address }: Spot): string {
  if (address === 0) return INTERNAL;
  if (ownClassAt(address) !== undefined) return collectionName(address, 1);
  return fieldName(cell, address) ?? "a field of a class that the thread has not loaded";
}
