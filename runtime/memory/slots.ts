// Each thread owns a slot in the heap from the moment it loads the runtime until it ends.
import { AtomicError } from "../errors.js";
import { bequeath, inherited, onWorkerExit, threadId } from "../host.js";
import { buffer, cells, words } from "./heap.js";
import { Block, type Counter, Holding, LAYOUT_VERSION, Limit, Slot, Wake, Word } from "./layout.js";

export const slotAt = (index: number): number => Word.Slots + index * Slot.Size;
export const slotsInUse = (): number => Atomics.load(words, Word.SlotsInUse);

function claim(owner: number, parent: number): number {
  for (let index = 0; index < Limit.Threads; index++) {
    if (Atomics.compareExchange(words, slotAt(index) + Slot.Owner, 0, owner) !== 0) continue;
    words[slotAt(index) + Slot.Parent] = parent;
    for (let used; (used = slotsInUse()) <= index;) Atomics.compareExchange(words, Word.SlotsInUse, used, index + 1);
    return index;
  }
  throw new AtomicError("LIMIT", `At most ${Limit.Threads} threads can use ts-atomic at once. Use a pool of workers.`);
}

export const ownIndex: number = claim(threadId + 1, inherited?.parent ?? -1);
/** One that is no thread's own, and is released with this thread's. */
export const claimExtraSlot = (): number => claim(-1, ownIndex);
export const ownSlot: number = slotAt(ownIndex);
export const ownCounters: number = (ownSlot + Slot.Counters) >> 1;

export function count(counter: Counter, amount: number): void {
  cells[ownCounters + counter] += amount;
}

export const ownCount = (counter: Counter): number => cells[ownCounters + counter];

/** The sum over all threads, ended ones included. */
export function total(counter: Counter): number {
  let sum = 0;
  for (let index = slotsInUse() - 1; index >= 0; index--) sum += cells[(slotAt(index) + Slot.Counters) / 2 + counter];
  return sum;
}

/** The index of a thread's slot, or -1 if it has not loaded the runtime. */
export function findSlot(id: number): number {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    if (Atomics.load(words, slotAt(index) + Slot.Owner) === id + 1) return index;
  }
  return -1;
}

/** Sets or clears a word of a slot that `Word.Attention` counts. */
export function setAttention(word: number, value: number): void {
  const before = Atomics.exchange(words, word, value);
  if ((before === 0) !== (value === 0)) Atomics.add(words, Word.Attention, value === 0 ? -1 : 1);
}

export function setWaiting(slot: number, value: 0 | 1): void {
  if (Atomics.exchange(words, slot + Slot.Waiting, value) !== value) Atomics.add(words, Word.Waiters, value || -1);
}

function replaceAll(table: Word, length: Word, from: number, to: number): void {
  for (let at = table + Atomics.load(words, length) - 1; at >= table; at--) {
    if (words[at] === from) Atomics.store(words, at, to);
  }
}

function release(index: number): void {
  const slot = slotAt(index);
  Atomics.store(words, slot + Slot.Wake, Wake.Awake);
  setWaiting(slot, 0);
  setAttention(slot + Slot.Ticket, 0);
  setAttention(slot + Slot.Stopping, 0);
  Atomics.store(words, Word.Committing + index, 0);
  replaceAll(Word.BlockStates, Word.BlocksInUse, Block.FirstOwner + index, Block.Full);
  replaceAll(Word.PinOwners, Word.PinPagesInUse, index + 1, 0);
  Atomics.compareExchange(words, Word.RoomClaimant, index + 1, 0);
  Atomics.store(words, slot + Slot.Holding, Holding.Nothing);
  Atomics.store(words, slot + Slot.Owner, 0);
}

/** A worker's own workers end with it, and nobody else hears of that. */
function releaseFamily(index: number): void {
  for (let child = slotsInUse() - 1; child >= 0; child--) {
    const slot = slotAt(child);
    if (Atomics.load(words, slot + Slot.Owner) !== 0 && words[slot + Slot.Parent] === index) releaseFamily(child);
  }
  release(index);
}

bequeath({ version: LAYOUT_VERSION, buffer, parent: ownIndex });
onWorkerExit((id) => {
  const index = findSlot(id);
  if (index >= 0) releaseFamily(index);
});
