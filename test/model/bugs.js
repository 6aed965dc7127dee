// Protocol bugs that the model must catch, or its passes would mean nothing. Each replaces a piece of one module of the
// runtime, and names the scenario, engine and memory model under which that shows.

const bug = (module, from, to, scenario, engine, memory = "sequential") => ({ module, from, to, scenario, engine, memory });

export const BUGS = {
  // The fast path
  "extension-ignores-the-signature": bug("engines/subscription", "|| mayHaveRead(at, start, span)", "", "reader-and-writer", "htm+norec"),
  "extension-ignores-serial-commits": bug("engines/subscription", "at === Written.Everything ||", "", "serial-and-others", "htm+norec"),
  "extension-trusts-an-overwritten-trail": bug("engines/trail", "ticksBetween(time, now) <=", "0 <=", "trail-wraps", "htm+norec"),
  "first-store-does-not-validate": bug("engines/subscription", "return holdsUntil(held.since);", "return true;", "write-skew", "htm+norec"),
  "subscribing-ignores-write-backs": bug("engines/subscription", "&& !(orecs.inUse && anyCommitting())", "", "software-writer", "htm+tl2"),
  "first-store-ignores-write-backs": bug("engines/subscription", "wait = 0; orecs.inUse && anyCommitting();", "wait = 0; false;", "blind-writers", "htm+tl2"),
  "fast-stores-stamp-no-orec": bug("engines/htm", "stamp(at, after(held.since));", ";", "software-reader", "htm+tl2"),
  "fast-commit-does-not-validate": bug("engines/htm", "=== Clock.Never) return !tx.touched ||", "=== Clock.Never) return true ||", "reader-and-writer", "htm+norec", "weak"),
  "undone-stores-leave-the-trail": bug("engines/htm", "log.hasUndone = true;", "", "rollback", "htm+norec", "weak"),

  // The software and serial engines
  "norec-loads-ignore-the-clock": bug("engines/norec", "words[Word.Clock] !== snapshot", "false", "reader-and-writer", "norec"),
  "norec-leaves-no-trail": bug("engines/redo", "writeBack(); leaveTrail(time);", "writeBack();", "software-writer", "htm+norec"),
  "software-ignores-collections": bug("engines/redo", "words[Word.Epoch] !== tx.epoch", "false", "reused-address", "norec"),
  "tl2-commit-does-not-validate": bug("engines/tl2", "time !== readVersion && !readsAreCurrent()", "false", "write-skew", "tl2"),
  "tl2-loads-ignore-owners": bug("engines/tl2", "!freeBefore || !freeAfter ||", "", "reader-and-writer", "tl2"),
  "tl2-validation-ignores-owners": bug("engines/tl2", "(owner === 0 || owner === SELF) &&", "", "write-skew", "tl2"),
  "tl2-versions-do-not-wrap": bug("engines/tl2", "(version - time) << 1 > 0", "version > time", "clock-wraps", "tl2"),
  "tl2-trusts-an-equal-version": bug("engines/tl2", "&& !isAfterSnapshot(version)", "", "first-stamp-after-the-wrap", "tl2"),
  "serial-ignores-write-backs": bug("engines/serial", "round = 0; anyCommitting();", "round = 0; false;", "collecting-beside-a-commit", "tl2"),
  "going-serial-does-not-validate": bug("engines/tl2", "time === readVersion || (readsAreCurrent()", "true || (readsAreCurrent()", "serial-and-others", "tl2"),
  "buffer-reads-are-not-validated": bug("engines/norec", "return bufferReadsAreCurrent();", "return true;", "buffer", "norec"),
  "partial-rollback-forgets-the-parent": bug("transaction/endings", "forgetReads(scope); reprieve();", "forgetReads(scopes[1]); reprieve();", "nesting", "norec"),

  // Validation before something gets out
  "exceptions-are-not-validated": bug("transaction/endings", "engine.validate() ? fail(thrown)", "true ? fail(thrown)", "what-gets-out", "htm+norec", "weak"),
  "vouched-calls-are-not-validated": bug("transaction/progress", "!engine.validate()", "false", "what-gets-out", "htm+norec", "weak"),

  // Fences
  "no-fence-after-locking": bug("engines/sequence-lock", "if (weaklyOrdered) fence();", "", "reader-and-writer", "norec", "weak"),
  "unlocking-is-a-plain-store": bug("engines/sequence-lock", "Atomics.store(words, Word.Clock, next);", "words[Word.Clock] = next;", "reader-and-writer", "htm+norec", "weak"),
  "no-fence-before-validating": bug("engines/ordering", "if (weaklyOrdered) fence();", "", "reader-and-writer", "htm+norec", "weak"),
  "a-fence-is-only-a-store": bug("engines/ordering", "Atomics.load(words, ownSlot + Slot.Scratch);", "", "reader-and-writer", "htm+norec", "weak"),
  "subscribing-is-a-plain-load": bug("engines/subscription", "time = Atomics.load(words, Word.Clock);", "time = words[Word.Clock];", "reader-and-writer", "htm+norec", "weak"),
  "no-fence-before-freeing-orecs": bug("engines/tl2", "function unlockWrites() { fence();", "function unlockWrites() {", "reader-and-writer", "tl2", "weak"),
  "no-fence-between-orec-and-cell": bug("engines/tl2", "fence(); bus[0] = cells[at];", "bus[0] = cells[at];", "reader-and-writer", "tl2", "weak"),
  "no-fence-between-owner-and-version": bug("engines/tl2", "fence(); const version", "const version", "write-skew", "tl2", "weak"),
  "falling-asleep-is-a-plain-store": bug("transaction/waiting", "Atomics.store(words, WAKE, Wake.Asleep);", "words[WAKE] = Wake.Asleep;", "waking", "norec", "tso"),

  // Waiting
  "sleepers-do-not-look-again": bug("transaction/waiting", "if (watch.hasChanged()) return true;", "", "waking", "norec"),
  "fast-commits-wake-nobody": bug("engines/htm", "words[Word.Waiters] !== 0 ||", "", "waking", "htm+norec"),
  "one-sleeper-clears-for-all": bug("memory/slots", "&& findIndex(passes) < 0", "", "two-sleepers", "norec"),

  // The collector
  "collector-ignores-pins": bug("memory/collector", "&& !isLeaving", "&& false", "pinning", "htm+norec"),
  "collector-hands-out-owned-blocks": bug("memory/collector", "state < Block.FirstOwner", "true", "allocating", "htm+norec"),

  // Deaths and stack overflows
  "fast-stores-are-not-logged": bug("engines/htm", "cells[VALUES + (row << 1)] = cells[at]; words[STORE_COUNT] = row + 1;", "words[STORE_COUNT] = row + 1; cells[VALUES + (row << 1)] = cells[at];", "dying-writer", "htm+norec"),
  "write-backs-are-not-logged": bug("engines/redo", "preserveCell(writes.places[i]);", "", "dying-writer", "norec"),
  "serial-stores-are-not-logged": bug("engines/serial", "undo.find(at) < 0) preserveCell", "false) preserveCell", "dying-writer", "lock"),
  "rescue-undoes-open-commits": bug("engines/rescue-undo", "kept.push(entry);", ";", "dying-in-open-nesting", "lock"),
  "rescue-leaves-orecs-locked": bug("engines/rescue", "Atomics.compareExchange(words, orecOf(at) + Orec.Owner, index + 1, 0);", "", "dying-writer", "tl2"),
  "rescue-forgets-before-it-undoes": bug("engines/rescue-undo", "row--) { const entry", "row--) { words[log + Rescue.Length] = row; const entry", "dying-rescuer", "htm+norec"),
  "rescue-wakes-nobody": bug("engines/rescue", "rouseWaiters();", "", "dying-before-another-waker", "htm+norec"),
  "a-dead-rescuer-is-waited-for": bug("engines/rescue", "&& findSlot(rescuer) >= 0", "", "dying-rescuer", "htm+norec"),
  "a-slow-holder-is-taken-for-dead": bug("engines/rescue", "claimantOf(time) < 0", "true", "two-writers", "htm+norec"),
  "committed-stores-stay-in-the-log": bug("engines/tl2", "setRescueLength(0);", "", "dying-writer", "tl2"),
  "buffers-are-not-sent": bug("engines/buffer-names", "channel.send([SELF, region.name, region.buffer]);", ";", "dying-in-a-buffer", "htm+norec"),
  "an-overflow-keeps-the-lock": bug("transaction/attempt", "Atomics.store(words, ABANDONED, 1); throw failureToEnd", "throw failureToEnd", "overflowing-on-the-shortest-route", "htm+norec"),
};
