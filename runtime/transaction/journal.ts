// The undo log for data that is private to the thread: outer variables and ordinary objects.
import { Flag, tx } from "../descriptor.js";

/** Puts back what one write replaced. Entries are undone newest first. */
export type Undo<Target, A, B> = (target: Target, a: A, b: B) => void;

const ENTRY_SIZE = 4;
/** Flat, and kept between transactions, so that recording allocates nothing. */
const entries: unknown[] = [];
let length = 0;

/** A long transaction's log is given back rather than kept for the next. */
const MOST_KEPT = 1 << 16;

/** Call only inside a transaction, before the write. */
export function record<Target, A, B>(undo: Undo<Target, A, B>, target: Target, a: A, b: B): void {
  entries[length] = undo;
  entries[length + 1] = target;
  entries[length + 2] = a;
  entries[length + 3] = b;
  length += ENTRY_SIZE;
  tx.flags |= Flag.Journaled;
}

export const journalMark = (): number => length;

/** Undoes the entries since a mark, except those on spared objects. */
export function undoJournal(mark: number, spared?: ReadonlySet<unknown>): void {
  for (let at = length - ENTRY_SIZE; at >= mark; at -= ENTRY_SIZE) {
    const undo = entries[at] as Undo<unknown, unknown, unknown>;
    if (!spared?.has(entries[at + 1])) undo(entries[at + 1], entries[at + 2], entries[at + 3]);
  }
  truncate(mark);
}

/** The outermost transaction has committed. */
export function commitJournal(): void {
  truncate(0);
}

function truncate(mark: number): void {
  if (mark === 0 && length > MOST_KEPT) entries.length = 0;
  else for (let at = mark; at < length; at++) entries[at] = undefined;
  length = mark;
}
