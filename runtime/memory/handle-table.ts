// This thread's handles by address, each with the pin that keeps its object alive for as long as the handle is.
import { Cause, Flag, restart, tx } from "../descriptor.js";
import { collectJavaScript, loosenWeakRefs } from "../host.js";
import { mayBeNew } from "./allocator.js";
import { words } from "./heap.js";
import { Holding, Slot, Word } from "./layout.js";
import { forEachCleared, newPin, pinStrongly, strengthen, unpin, wasCleared, weaken } from "./pins.js";
import { ownSlot } from "./slots.js";

/** A WeakRef is slow to make and to follow, so this many of the latest handles do without. */
const MOST_RECENT = 8192;

/** Where a handle keeps its address. The field is private so that it can be revoked however deeply the handle is frozen. */
export class Anchor {
  #address: number | null;

  constructor(address: number) {
    this.#address = address;
  }

  /** Null once the object has been reclaimed. */
  get address(): number | null {
    return this.#address;
  }

  revoke(): void {
    this.#address = null;
  }
}

class Entry {
  /** Set while it is recent. */
  handle: object | undefined = undefined;
  weak: WeakRef<object> | undefined = undefined;
  disposed = false;
  readonly anchor: Anchor;

  constructor(
    readonly address: number,
    readonly pin: number,
  ) {
    this.anchor = new Anchor(address);
  }
}

type Make = (address: number, anchor: Anchor) => object;

const entries = new Map<number, Entry>();
const recent: Entry[] = [];
/** For objects that the current attempt may have made, and may go on filling after a collection has looked at them. */
const provisional: Entry[] = [];
/** By pin. */
const disposed = new Map<number, Entry>();
/** Goes round the table, a little at a time. */
let sweep = entries.values();

let revoke: (handle: object) => void;

/** Sets what clears the copies of its address that a handle has beside its anchor. */
export function onRevoke(listener: typeof revoke): void {
  revoke = listener;
}

const hasEpochPassed = (): boolean => Atomics.load(words, Word.Epoch) !== tx.epoch;

/** Only inside a transaction. */
export function findHandle(address: number, make: Make): object {
  const entry = entries.get(address);
  if (entry === undefined) return makeRecent(enter(address), make);
  if (entry.disposed) revive(entry);
  return entry.handle ?? makeRecent(entry, make);
}

function enter(address: number): Entry {
  const pin = newPin();
  pinStrongly(pin, address);
  // Otherwise the address is good, and every later collection will see the pin.
  if (hasEpochPassed()) {
    unpin(pin);
    restart(Cause.Conflict);
  }
  const entry = new Entry(address, pin);
  entries.set(address, entry);
  if (mayBeNew(address)) {
    tx.flags |= Flag.MadeHandles;
    provisional.push(entry);
  }
  return entry;
}

/** The program has come by the object anew, so it is no longer done with it. */
function revive(entry: Entry): void {
  strengthen(entry.pin, entry.address);
  if (hasEpochPassed()) {
    weaken(entry.pin, entry.address);
    restart(Cause.Conflict);
  }
  entry.disposed = false;
  disposed.delete(entry.pin);
}

function makeRecent(entry: Entry, make: Make): object {
  if (recent.push(entry) >= MOST_RECENT) tx.flags |= Flag.NeedsUpkeep;
  return (entry.handle = entry.weak?.deref() ?? make(entry.address, entry.anchor));
}

function drop(entry: Entry): void {
  if (entry.anchor.address === null) return;
  const handle = entry.handle ?? entry.weak?.deref();
  if (handle !== undefined) revoke(handle);
  entry.anchor.revoke();
  entry.handle = entry.weak = undefined;
  entries.delete(entry.address);
  if (entry.disposed) disposed.delete(entry.pin);
  unpin(entry.pin);
}

/** Whether a collection may have missed what the attempt has stored in new objects that only its handles keep alive. */
export function wereHandlesMissed(): boolean {
  Atomics.store(words, ownSlot + Slot.Scratch, 0); // after those plain stores, and before the load of the epoch
  return hasEpochPassed();
}

/** As an attempt ends. One that was not doomed has shown that no collection missed its stores. */
export function settleHandles(): void {
  if (tx.flags & Flag.Doomed && wereHandlesMissed()) provisional.forEach(drop);
  confirmHandles();
}

/** Once the attempt makes no more private stores to the objects that it has made so far. */
export function confirmHandles(): void {
  while (provisional.length !== 0) provisional.pop();
}

/** Between attempts. The handle goes on working for as long as something else keeps its object alive. */
export function disposeHandle(address: number, handle: object): void {
  const entry = entries.get(address);
  if (entry === undefined || (entry.handle ?? entry.weak?.deref()) !== handle) return;
  entry.disposed = true;
  disposed.set(entry.pin, entry);
  weaken(entry.pin, address);
}

/** After a collection, and before any address is taken from a handle. */
export function revokeReclaimed(): void {
  if (words[ownSlot + Slot.Holding] === Holding.Leaving) {
    for (const entry of entries.values()) if (wasCleared(entry.pin)) drop(entry);
  } else if (disposed.size !== 0) {
    forEachCleared((pin) => drop(disposed.get(pin) as Entry));
  }
}

const isLost = (entry: Entry): boolean => entry.handle === undefined && entry.weak?.deref() === undefined;

function holdRecentWeakly(): void {
  for (const entry of recent) {
    if (entry.handle !== undefined && entry.weak?.deref() !== entry.handle) entry.weak = new WeakRef(entry.handle);
    entry.handle = undefined;
  }
  recent.length = 0;
}

/** Between attempts. Unpins some of the handles that V8 has collected: more of them than have been made. */
export function ageHandles(): void {
  if (recent.length < MOST_RECENT) return;
  for (let steps = Math.min(recent.length * 2, entries.size); steps > 0; steps--) {
    const { done, value } = sweep.next();
    if (done) sweep = entries.values();
    else if (isLost(value)) drop(value);
  }
  holdRecentWeakly();
  loosenWeakRefs();
}

/** Between attempts. Unpins every handle that the program can no longer reach. */
export function releaseLostHandles(): void {
  if (entries.size === disposed.size) return;
  holdRecentWeakly();
  collectJavaScript();
  for (const entry of entries.values()) if (isLost(entry)) drop(entry);
  sweep = entries.values();
  loosenWeakRefs();
}
