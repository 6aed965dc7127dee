// This thread's handles by address, each with the pin that keeps its object alive for as long as the handle is.
import { Flag, tx } from "../descriptor.js";
import { collectJavaScript, loosenWeakRefs } from "../host.js";
import { words } from "./heap.js";
import { Holding, Slot, Word } from "./layout.js";
import { newPin, pinStrongly, pinWeakly, unpin, wasCleared } from "./pins.js";
import { ownSlot } from "./slots.js";

/** A WeakRef is slow to make and to follow, so this many of the latest handles do without. */
const MOST_RECENT = 8192;

class Entry {
  /** Set while it is recent. */
  handle: object | undefined = undefined;
  weak: WeakRef<object> | undefined = undefined;
  disposed = false;

  constructor(
    readonly address: number,
    readonly pin: number,
  ) {}
}

const entries = new Map<number, Entry>();
const recent: Entry[] = [];
/** Pinned by the current attempt, and so perhaps after a collection that it has yet to hear of. */
const provisional: Entry[] = [];
const disposed = new Set<Entry>();
/** Goes round the table, a little at a time. */
let sweep = entries.values();

let revoke: (handle: object) => void;

/** Sets what makes a handle throw on every later use. */
export function onRevoke(listener: typeof revoke): void {
  revoke = listener;
}

/** Only inside a transaction. */
export function findHandle(address: number, make: (address: number) => object): object {
  const entry = entries.get(address);
  return entry?.handle ?? findSlowly(address, entry, make);
}

function findSlowly(address: number, known: Entry | undefined, make: (address: number) => object): object {
  const handle = known?.weak?.deref() ?? make(address);
  const entry = known ?? new Entry(address, newPin());
  if (known === undefined || known.disposed) {
    tx.flags |= Flag.MadeHandles;
    tx.touched = true;
    provisional.push(entry);
    pinStrongly(entry.pin, address);
    if (known === undefined) entries.set(address, entry);
    else known.disposed = !disposed.delete(known);
  }
  if (recent.push(entry) >= MOST_RECENT) tx.flags |= Flag.NeedsUpkeep;
  return (entry.handle = handle);
}

function drop(entry: Entry): void {
  if (entries.get(entry.address) !== entry) return;
  const handle = entry.handle ?? entry.weak?.deref();
  if (handle !== undefined) revoke(handle);
  entry.handle = entry.weak = undefined;
  entries.delete(entry.address);
  if (entry.disposed) disposed.delete(entry);
  unpin(entry.pin);
}

/** As an attempt ends. One that was not doomed has been validated since it pinned. */
export function settleHandles(): void {
  if (tx.flags & Flag.Doomed && Atomics.load(words, Word.Epoch) !== tx.epoch) provisional.forEach(drop);
  provisional.length = 0;
}

function weaken(entry: Entry): void {
  if (entry.handle !== undefined && entry.weak?.deref() !== entry.handle) entry.weak = new WeakRef(entry.handle);
  entry.handle = undefined;
}

/** Between attempts. The handle goes on working for as long as something else keeps its object alive. */
export function disposeHandle(address: number, handle: object): void {
  const entry = entries.get(address);
  if (entry === undefined || (entry.handle ?? entry.weak?.deref()) !== handle) return;
  weaken(entry);
  entry.disposed = true;
  disposed.add(entry);
  pinWeakly(entry.pin, address);
}

/** After a collection, and before any address is taken from a handle. */
export function revokeReclaimed(): void {
  const isLeaving = words[ownSlot + Slot.Holding] === Holding.Leaving;
  for (const entry of isLeaving ? entries.values() : disposed) if (wasCleared(entry.pin)) drop(entry);
}

const isLost = (entry: Entry): boolean => entry.handle === undefined && entry.weak?.deref() === undefined;

/** Between attempts. Unpins some of the handles that V8 has collected: more of them than have been made. */
export function ageHandles(): void {
  if (recent.length < MOST_RECENT) return;
  for (let steps = Math.min(recent.length * 2, entries.size); steps > 0; steps--) {
    const { done, value } = sweep.next();
    if (done) sweep = entries.values();
    else if (isLost(value)) drop(value);
  }
  recent.splice(0).forEach(weaken);
  loosenWeakRefs();
}

/** Between attempts. Unpins every handle that the program can no longer reach. */
export function releaseLostHandles(): void {
  if (entries.size === 0) return;
  recent.splice(0).forEach(weaken);
  collectJavaScript();
  for (const entry of entries.values()) if (isLost(entry)) drop(entry);
  sweep = entries.values();
  loosenWeakRefs();
}
