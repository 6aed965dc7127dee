// To undo a dead thread's stores to a user's buffer, a survivor needs the buffer, and only a message can carry one.
// So before a worker first stores to a buffer, it gives it a number and sends both to all other threads.
import { AtomicError } from "../errors.js";
import { isMainThread, later, openBroadcast } from "../host.js";
import { words } from "../memory/heap.js";
import { Limit, Owner, Word } from "../memory/layout.js";
import { ownerOf, ownIndex } from "../memory/slots.js";
import type { Region } from "./region.js";
import { nudgeWaiters } from "./waiters.js";

/** As many as an entry of the rescue log can tell apart. */
const MOST_NAMES = 1 << 16;

// A name keeps its buffer alive in every thread, so names are withdrawn when there are many, and after a while.
const MANY = 1024;
const FEW = 8;
const MANY_BYTES = 2 ** 28;
const LIFETIME_MS = 1000;

/** With no buffer, it withdraws all of the thread's names. */
type Notice = readonly [sender: number, name?: number, buffer?: SharedArrayBuffer];

const own = { regions: [] as Region[], bytes: 0, isTimed: false };
/** By sender, and then by name. */
const others = new Map<number, (SharedArrayBuffer | undefined)[]>();
let withdrawalsHeard = words[Word.Withdrawals];

/** Slots are reused, and a thread has one for each realm in which it loads the runtime. */
const senderIn = (index: number): number => (ownerOf(index) & Owner.Id) * Limit.Threads + index;
const hasSlot = (sender: number): boolean => senderIn(sender % Limit.Threads) === sender;
const SELF = senderIn(ownIndex);

function hear([sender, name, buffer]: Notice): void {
  if (name === undefined || !hasSlot(sender)) return void others.delete(sender);
  const buffers = others.get(sender) ?? [];
  buffers[name] = buffer;
  others.set(sender, buffers);
}

const channel = openBroadcast(`ts-atomic ${words[Word.HeapId]}`, hear);
Atomics.add(words, Word.Listeners, 1);

/** Only while the rescue log is empty. */
function withdraw(): void {
  for (const region of own.regions) region.name = region.listeners = -1;
  own.regions = [];
  own.bytes = 0;
  if (isMainThread) return;
  channel.send([SELF]);
  Atomics.add(words, Word.Withdrawals, 1);
  nudgeWaiters();
}

function expire(isLogEmpty: () => boolean): void {
  own.isTimed = false;
  if (isLogEmpty()) withdraw();
}

function giveName(region: Region, isLogEmpty: () => boolean): void {
  const { length } = own.regions;
  if ((length >= MANY || (length >= FEW && own.bytes >= MANY_BYTES)) && isLogEmpty()) withdraw();
  if (own.regions.length === MOST_NAMES) {
    throw new AtomicError(
      "LIMIT",
      `One transaction wrote to more than ${MOST_NAMES - MANY} SharedArrayBuffers. Use views of fewer, larger buffers.`,
    );
  }
  region.name = own.regions.push(region) - 1;
  own.bytes += region.buffer.byteLength;
  if (own.isTimed) return;
  // The main thread outlives all others and sends nothing, so it loses nothing by naming its buffers anew.
  if (isMainThread) queueMicrotask(() => expire(isLogEmpty));
  else later(LIFETIME_MS, () => expire(isLogEmpty));
  own.isTimed = true;
}

/** Names a region, and tells the threads that have not heard of it. */
export function announce(region: Region, isLogEmpty: () => boolean): void {
  const listeners = Atomics.load(words, Word.Listeners);
  if (region.name < 0) giveName(region, isLogEmpty);
  if (!isMainThread) channel.send([SELF, region.name, region.buffer]);
  region.listeners = listeners;
}

export const hasNotices = (): boolean => words[Word.Withdrawals] !== withdrawalsHeard;

/** For a thread that does not get back to its event loop. It lets go of the buffers that nobody could need. */
export function readNotices(): void {
  withdrawalsHeard = Atomics.load(words, Word.Withdrawals);
  channel.catchUp();
  for (const sender of others.keys()) if (!hasSlot(sender)) others.delete(sender);
}

/** Undefined if it was named before this thread listened. */
export const bufferNamed = (index: number, name: number): SharedArrayBuffer | undefined =>
  index === ownIndex ? own.regions[name]?.buffer : others.get(senderIn(index))?.[name];
