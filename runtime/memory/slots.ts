// Each thread owns a slot in the heap from the moment it loads the runtime until another has cleared up after it.
import { AtomicError } from "../errors.js";
import { bequeath, inherited, ownLocation, ownTask, threadId } from "../host.js";
import { buffer, cells, words } from "./heap.js";
import { Block, type Counter, Holding, LAYOUT_VERSION, Limit, Owner, Slot, Wake, Word } from "./layout.js";

/** How the heap names this thread. No other ever has the same. */
export const ownId: number = threadId + 1;

export const slotAt = (index: number): number => Word.Slots + index * Slot.Size;
export const slotsInUse = (): number => Atomics.load(words, Word.SlotsInUse);
export const ownerOf = (index: number): number => Atomics.load(words, slotAt(index) + Slot.Owner);

/** For the length of a table. It comes ahead of the claim on an entry, which a thread that dies might otherwise hide. */
export function raiseTo(length: Word, least: number): void {
  for (let seen; (seen = Atomics.load(words, length)) < least;) Atomics.compareExchange(words, length, seen, least);
}

function claim(owner: number, parent: number): number {
  const task = ownTask();
  for (let index = 0; index < Limit.Threads; index++) {
    raiseTo(Word.SlotsInUse, index + 1);
    if (Atomics.compareExchange(words, slotAt(index) + Slot.Owner, 0, owner) !== 0) continue;
    Atomics.store(words, slotAt(index) + Slot.Parent, parent);
    Atomics.store(words, slotAt(index) + Slot.Task, task);
    return index;
  }
  throw new AtomicError("LIMIT", `At most ${Limit.Threads} threads can use ts-atomic at once. Use a pool of workers.`);
}

export const ownIndex: number = claim(ownId, inherited === undefined ? 0 : inherited.parent + 1);
/** A second one, which is released when this thread ends. */
export const claimExtraSlot = (): number => claim(ownId | Owner.Extra, ownId);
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

/** The index of the highest slot that passes a test, or -1. */
export function findIndex(passes: (index: number) => boolean): number {
  let index = slotsInUse() - 1;
  while (index >= 0 && !passes(index)) index--;
  return index;
}

/** The index of a thread's slot, or -1 if it has not loaded the runtime or is known to be dead. */
export const findSlot = (id: number): number => findIndex((index) => ownerOf(index) === id);

/** Odd, and later than all before it. */
export const newSerial = (): number => Atomics.add(words, Word.NextSerial, 2) | 1;

/**
 * Keeps a word set while some slot passes a test. A count would stay wrong if a thread died between its slot and the
 * count. This can be repeated by anyone: each setting is a new number, which spoils every clearing that missed it.
 */
function summarize(summary: Word, isSet: boolean, passes: (index: number) => boolean): void {
  if (isSet) return void Atomics.store(words, summary, newSerial());
  const seen = Atomics.load(words, summary); // acquires the slot of the thread that set it
  if (seen !== 0 && findIndex(passes) < 0) Atomics.compareExchange(words, summary, seen, 0);
}

const needsAttention = (index: number): boolean =>
  (words[slotAt(index) + Slot.Ticket] | words[slotAt(index) + Slot.Stopping]) !== 0;
const isWaiting = (index: number): boolean => words[slotAt(index) + Slot.Waiting] !== 0;

/** Sets or clears a word of a slot that `Word.Attention` stands for. */
export function setAttention(word: number, value: number): void {
  Atomics.store(words, word, value);
  summarize(Word.Attention, value !== 0, needsAttention);
}

export function setWaiting(slot: number, value: 0 | 1): void {
  Atomics.store(words, slot + Slot.Waiting, value);
  summarize(Word.Waiters, value !== 0, isWaiting);
}

function replaceAll(table: Word, length: Word, from: number, to: number): void {
  for (let at = table + Atomics.load(words, length) - 1; at >= table; at--) {
    if (words[at] === from) Atomics.store(words, at, to);
  }
}

/** Frees the slot of a dead thread, with its blocks and its pins. If that is cut short, it can be done again. */
export function releaseSlot(index: number): void {
  const slot = slotAt(index);
  Atomics.store(words, slot + Slot.Wake, Wake.Awake);
  setWaiting(slot, 0);
  Atomics.store(words, slot + Slot.Ticket, 0);
  setAttention(slot + Slot.Stopping, 0);
  replaceAll(Word.BlockStates, Word.BlocksInUse, Block.FirstOwner + index, Block.Full);
  replaceAll(Word.PinOwners, Word.PinPagesInUse, index + 1, 0);
  Atomics.compareExchange(words, Word.RoomClaimant, index + 1, 0);
  words[slot + Slot.Holding] = Holding.Nothing;
  words[slot + Slot.Parent] = words[slot + Slot.Task] = 0;
  Atomics.store(words, slot + Slot.Owner, 0); // last, or the next owner would pass for the dead one
}

bequeath({ version: LAYOUT_VERSION, location: ownLocation(), buffer, parent: threadId });
