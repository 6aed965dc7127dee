// The heap's named values: those of `root`, and the static fields of shared classes.
import { AtomicError } from "../errors.js";
import { advice, requireSharing } from "../host.js";
import { allocate } from "../memory/allocator.js";
import { words } from "../memory/heap.js";
import { Cell, Kind, Limit, Word } from "../memory/layout.js";
import { readString, writeString } from "../memory/strings.js";
import { loadAddress, storeAddress } from "../transaction/access.js";
import type { Field } from "./classes.js";
import { writeField } from "./fields.js";

/** Cells of a name's entry. */
export const enum Entry {
  Name = 1,
  Value,
  Next,
  Size,
}

/** The description of an entry's value. */
export const rootField = (key: string | symbol, label: string, readonly = false): Field => ({
  key,
  label,
  readonly,
  offset: Entry.Value,
});

function bucketOf(name: string): number {
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = (Math.imul(hash, 31) + name.charCodeAt(i)) | 0;
  return Cell.Roots + (hash & (Limit.RootBuckets - 1));
}

/** Each worker of a pool would have a value of its own under the same name, and nothing would show it. */
function strayHeap(): AtomicError {
  requireSharing("A root or a static field in a worker");
  return new AtomicError(
    "BAD_CONFIG",
    "This worker was started by a thread that had not loaded ts-atomic or did not share its heap, so its roots and " +
      `static fields would not be those of the other workers. ${advice.joinHeap} If this worker is meant to have a ` +
      `heap of its own, ${advice.ownHeap}.`,
  );
}

/** The address of a name's entry, or 0. Only inside a transaction. */
export function findRoot(name: string): number {
  if (words[Word.Stray] !== 0) throw strayHeap();
  let entry = loadAddress(bucketOf(name));
  while (entry !== 0 && readString(loadAddress(entry + Entry.Name)) !== name) entry = loadAddress(entry + Entry.Next);
  return entry;
}

/** Gives a name its value, unless it has one. Only inside a transaction. */
export function addRoot(name: string, field: Field, value: unknown): number {
  const existing = findRoot(name);
  if (existing !== 0) return existing;
  const entry = allocate(Kind.Entry, Entry.Size);
  writeField(entry, field, value);
  storeAddress(entry + Entry.Name, writeString(name));
  storeAddress(entry + Entry.Next, loadAddress(bucketOf(name)));
  storeAddress(bucketOf(name), entry);
  return entry;
}
