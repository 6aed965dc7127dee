// This thread's handles by address, each with the pin that keeps its object alive for as long as the handle is.
import { Cause, Flag, restart, tx } from "../descriptor.js";
import { collectJavaScript, loosenWeakRefs, weaklyOrdered } from "../host.js";
import { mayBeNew } from "./allocator.js";
import { addPage, findPage, type Group, type Page, pages, removePage, slotOf, SLOTS } from "./handle-pages.js";
import { words } from "./heap.js";
import { Holding, Slot, Word } from "./layout.js";
import { forEachCleared, newPin, pinStrongly, strengthen, unpin, wasCleared, weaken } from "./pins.js";
import { confirmAddresses } from "./recycling.js";
import { ownSlot } from "./slots.js";

/** A WeakRef is slow to make and to follow, so a thread with no more handles than this does without. */
const FEW = 1 << 16;
/** Past that, each batch of new handles pays for a look at some of the old. */
const BATCH = 2048;
/** One to loosen it and one to find it lost, and a third to keep ahead of those that are not. */
const LOOKS_PER_HANDLE = 3;

const table = {
  size: 0,
  sinceAging: 0,
  /** Goes down `pages`, a little at a time. */
  hand: 0,
};
/** The addresses of objects that the current attempt may have made, and may go on filling after a collection has looked. */
const provisional: number[] = [];
/** Addresses by pin. */
const disposed = new Map<number, number>();

type Make = (address: number, group: Group) => object;

let revoke: (handle: object) => void;

/** Sets what takes its address from a handle. */
export function onRevoke(listener: typeof revoke): void {
  revoke = listener;
}

const hasEpochPassed = (): boolean => Atomics.load(words, Word.Epoch) !== tx.epoch;

/** Only inside a transaction. */
export function findHandle(address: number, make: Make): object {
  return findPage(address)?.handles[slotOf(address)] ?? holdStrongly(address, make);
}

function holdStrongly(address: number, make: Make): object {
  // The handle outlives the attempt, and keeps the class that it is given.
  if (weaklyOrdered) confirmAddresses();
  const slot = slotOf(address);
  const known = findPage(address);
  const page = known !== undefined && known.pins[slot] !== 0 ? known : enter(address);
  // A doomed attempt's address may be recycled, and must not take the slot of the object beside it.
  if (page === known && words[Word.Epoch] !== tx.epoch) restart(Cause.Conflict);
  if (disposed.size !== 0 && disposed.has(page.pins[slot])) revive(page.pins[slot], address);
  if (table.size > FEW && ++table.sinceAging >= BATCH) tx.flags |= Flag.NeedsUpkeep;
  let handle = page.handleIn(slot);
  if (handle === undefined) {
    if (page.weak !== undefined) page.weak[slot] = undefined;
    handle = make(address, page.handles);
  }
  return (page.handles[slot] = handle);
}

function enter(address: number): Page {
  const pin = newPin();
  pinStrongly(pin, address);
  // Otherwise the address is good, and every later collection will see the pin.
  if (hasEpochPassed()) {
    unpin(pin);
    restart(Cause.Conflict);
  }
  const page = findPage(address) ?? addPage(address);
  page.pins[slotOf(address)] = pin;
  page.used++;
  table.size++;
  if (mayBeNew(address)) {
    tx.flags |= Flag.MadeHandles;
    provisional.push(address);
  }
  return page;
}

/** The program has come by the object anew, so it is no longer done with it. */
function revive(pin: number, address: number): void {
  strengthen(pin, address);
  if (hasEpochPassed()) {
    weaken(pin, address);
    restart(Cause.Conflict);
  }
  disposed.delete(pin);
}

function drop(page: Page, slot: number): void {
  const pin = page.pins[slot];
  page.tighten()[slot] = undefined;
  if (page.weak !== undefined) page.weak[slot] = undefined;
  unpin(pin);
  page.pins[slot] = 0;
  table.size--;
  if (disposed.size !== 0) disposed.delete(pin);
  if (--page.used === 0) removePage(page);
}

function revokeAndDrop(page: Page, slot: number): void {
  const handle = page.handleIn(slot);
  if (handle !== undefined) revoke(handle);
  drop(page, slot);
}

function revokeAt(address: number): void {
  const page = findPage(address);
  if (page !== undefined && page.pins[slotOf(address)] !== 0) revokeAndDrop(page, slotOf(address));
}

/** The visitor may drop what it is given. */
function forEachSlot(visit: (page: Page, slot: number) => void, from = pages.length - 1, to = 0): void {
  for (let position = from; position >= to; position--) {
    const page = pages[position];
    for (let slot = 0; slot < SLOTS; slot++) if (page.pins[slot] !== 0) visit(page, slot);
  }
}

/** Whether a collection may have missed what the attempt has stored in new objects that only its handles keep alive. */
export function wereHandlesMissed(): boolean {
  Atomics.store(words, ownSlot + Slot.Scratch, 0); // after those plain stores, and before the load of the epoch
  return hasEpochPassed();
}

/** As an attempt ends. One that was not doomed has shown that no collection missed its stores. */
export function settleHandles(): void {
  if (tx.flags & Flag.Doomed && wereHandlesMissed()) provisional.forEach(revokeAt);
  confirmHandles();
}

/** Once the attempt makes no more private stores to the objects that it has made so far. */
export function confirmHandles(): void {
  while (provisional.length !== 0) provisional.pop();
}

function holdWeakly(page: Page, slot: number): void {
  const handle = page.tighten()[slot];
  if (handle === undefined) return;
  (page.weak ??= new Array<undefined>(SLOTS).fill(undefined))[slot] ??= new WeakRef(handle);
  page.handles[slot] = undefined;
}

/** Between attempts. The handle goes on working for as long as something else keeps its object alive. */
export function disposeHandle(address: number, handle: object): void {
  const [page, slot] = [findPage(address), slotOf(address)];
  if (page === undefined || page.handleIn(slot) !== handle) return;
  // So that coming by the object anew takes the slow way.
  holdWeakly(page, slot);
  disposed.set(page.pins[slot], address);
  weaken(page.pins[slot], address);
}

/** After a collection, and before any address is taken from a handle. */
export function revokeReclaimed(): void {
  if (words[ownSlot + Slot.Holding] === Holding.Leaving) {
    forEachSlot((page, slot) => wasCleared(page.pins[slot]) && revokeAndDrop(page, slot));
  } else if (disposed.size !== 0) {
    forEachCleared((pin) => revokeAt(disposed.get(pin) as number));
  }
}

function dropIfLost(page: Page, slot: number): void {
  if (page.handleIn(slot) === undefined) drop(page, slot);
}

function age(page: Page): void {
  table.sinceAging -= page.used;
  if (page.isLoose) forEachSlot(dropIfLost, page.position, page.position);
  if (page.used !== 0) page.loosen();
}

/** Between attempts. Loosens some pages, and unpins some handles that V8 has collected: more of them than have been made. */
export function ageHandles(): void {
  if (table.sinceAging < BATCH) return;
  table.sinceAging = Math.min(table.sinceAging * LOOKS_PER_HANDLE, table.size);
  while (table.sinceAging > 0 && pages.length !== 0) {
    if (--table.hand < 0 || table.hand >= pages.length) table.hand = pages.length - 1;
    age(pages[table.hand]);
  }
  loosenWeakRefs();
}

/** Between attempts. Unpins every handle that the program can no longer reach. */
export function releaseLostHandles(): void {
  if (table.size === disposed.size) return;
  forEachSlot(holdWeakly);
  collectJavaScript();
  forEachSlot(dropIfLost);
  loosenWeakRefs();
}
