// Looks at objects with no barrier, and no lock. A collection in another thread can make garbage of any answer.
import { OWN_CLASSES } from "../contract/collections.js";
import { kindOf, sizeOf } from "../memory/allocator.js";
import { blocksInUse, startOf } from "../memory/blocks.js";
import { words } from "../memory/heap.js";
import { Cell, Kind, Tag, Word } from "../memory/layout.js";
import { classOfKind } from "../objects/classes.js";

/** No process has more. */
const MOST_KINDS = 1 << 16;
const LARGE = 1024;

export const ownClassAt = (address: number): string | undefined => OWN_CLASSES[kindOf(address) - Kind.FirstClass];

/** A table or an entry, which no program can refer to. */
export const isPart = (address: number): boolean => /(Table|Entry)$/.test(ownClassAt(address) ?? "");

/** The address in a cell, or 0. */
export function referenceIn(at: number): number {
  const address = words[at * 2];
  return words[at * 2 + 1] === Tag.HighWord && address >= Cell.FirstBlock ? address : 0;
}

/** A value whose words read like these would be a number below 1e-150 that has only its last few bits set. */
function isHeaderFor(address: number, at: number, end: number): boolean {
  const [kind, size] = [kindOf(address), sizeOf(address)];
  if (kind < Kind.FirstWithValues || kind >= MOST_KINDS || address + size <= at || address + size > end) return false;
  const fields = kind > Kind.FirstClass ? classOfKind(kind)?.fields : undefined;
  return fields === undefined || fields.length + 1 === size;
}

/** Those that took long to find, since the last collection. */
const large = { epoch: 0, addresses: [] as number[] };

/** The object that a cell belongs to, or 0. Nothing lists where objects start, so this looks back for a header. */
export function objectAround(at: number): number {
  const end = startOf(blocksInUse());
  if (large.epoch !== words[Word.Epoch]) Object.assign(large, { epoch: words[Word.Epoch], addresses: [] });
  const known = large.addresses.find((address) => address < at && isHeaderFor(address, at, end));
  if (known !== undefined) return known;
  let address = at - 1;
  while (address >= Cell.FirstBlock && !isHeaderFor(address, at, end)) address--;
  if (address < Cell.FirstBlock) return 0;
  if (at - address > LARGE) large.addresses.push(address);
  return address;
}
