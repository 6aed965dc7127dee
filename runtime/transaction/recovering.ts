// Ends a transaction that could not end itself: its stack overflowed as it opened or closed, or its thread exits in it.
import { Cause, doom, Flag, tx } from "../descriptor.js";
import { forgetBuffers } from "../engines/buffer-logs.js";
import { ABANDONED, letGo } from "../engines/recovery.js";
import { onOwnExit } from "../host.js";
import { forgetAllocations } from "../memory/allocator.js";
import { settleHandles } from "../memory/handle-table.js";
import { words } from "../memory/heap.js";
import { forgetBirths } from "./births.js";
import { resetContention } from "./contention.js";
import { ending } from "./endings.js";
import { committedSince } from "./handlers.js";
import { commitJournal, undoJournal } from "./journal.js";
import { dropOutput } from "./output.js";

/** Runs at the thread's next transaction, microtask or exit. */
export function recover(): void {
  if (tx.closing !== 1) return;
  // Nothing has marked it, as when the very call of `end` overflowed.
  if (tx.depth !== 0) Atomics.store(words, ABANDONED, 1);
  tx.depth = 0;
  doom(Cause.Conflict);
  letGo();
  // Undoing the journal this late would overwrite what the program has written since.
  commitJournal();
  dropOutput();
  forgetBirths();
  forgetAllocations();
  forgetBuffers();
  settleHandles();
  committedSince(0);
  resetContention();
  ending.chore = undefined;
  tx.touched = false;
  tx.closing = tx.flags = 0;
}

// Or the program's own listeners would see half of a transaction, and their blocks would nest in it and never commit.
onOwnExit(() => {
  if (tx.depth !== 0 && tx.closing !== 1) {
    if (tx.flags & Flag.Journaled) undoJournal(0);
    tx.uncheckedDepth = tx.vouchedCalls = tx.certain = tx.asyncDepth = 0;
    tx.closing = 1;
  }
  recover();
});
