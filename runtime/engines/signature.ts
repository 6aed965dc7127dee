// What the fast path has read, as hardware keeps it: a table of fixed size that may err on the side of a conflict.
// An entry holds the low bits of the time at which one of its cells was last read, so nothing ever has to clear it.
import { Inline } from "../contract/cells.js";
import { tx } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";

export const signature = new Uint16Array(Inline.SignatureMask + 1);

const TIME_MASK = 0xffff;

/** After a plain load of a cell: notes it, and tells whether it was a valid transactional read. */
export const wasValid = (at: number): boolean =>
  (signature[at & Inline.SignatureMask] = words[Word.Clock]) === tx.snapshot;

/** Whether the cell may have been read in the `span` of the clock that began at `start`. */
export const mayHaveRead = (at: number, start: number, span: number): boolean =>
  ((signature[at & Inline.SignatureMask] - start) & TIME_MASK) <= span;
