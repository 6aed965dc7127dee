// The model's hands inside a simulated thread. test/programs/model/probe.d.ts describes them.
import { machine } from "machine";
import { Region } from "../../../build/runtime/engines/region.js";
import { held, lock, unlockAt } from "../../../build/runtime/engines/sequence-lock.js";
import { timeAfter, trailAt } from "../../../build/runtime/engines/trail.js";
import { mark } from "../../../build/runtime/marks.js";
import { cells, words } from "../../../build/runtime/memory/heap.js";
import { scheduleUpkeep } from "../../../build/runtime/transaction/upkeep.js";

export { leaveNursery } from "../../../build/runtime/memory/allocator.js";

const { Cell, Limit } = machine.layout;

export const { userBuffer } = machine;
export const probe = {
  record: mark((event, a, b) => machine.record(event, a, b)),
  step: mark(() => machine.touchUserBuffer(false)),
};

// The runtime tells a view of a user's buffer by its type, so that cannot be a proxy as the heap's views are.
const { read, write } = Region.prototype;
Region.prototype.read = function (at) {
  machine.touchUserBuffer(false);
  return read.call(this, at);
};
Region.prototype.write = function (at, mask, bits) {
  machine.touchUserBuffer(true);
  write.call(this, at, mask, bits);
};

export function collectNext() {
  cells[Cell.CollectAt] = 0;
  scheduleUpkeep();
}

export function padTrail() {
  lock();
  const first = trailAt(held.since, 0);
  const start = trailAt(0, 0);
  for (let i = 0; i < Limit.TrailEntriesPerCommit; i++) words[start + ((first - start + i) % Limit.TrailEntries)] = 0;
  unlockAt(timeAfter(held.since, Limit.TrailEntriesPerCommit));
}
