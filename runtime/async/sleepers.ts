// The async transactions of this thread that wait in `retry`. To other threads they are one sleeper, with a slot of its own.
import { Filter } from "../engines/filter.js";
import type { Footprint } from "../footprint/index.js";
import { keepAliveForThreads, whenNotified } from "../host.js";
import { words } from "../memory/heap.js";
import { Slot, Wake } from "../memory/layout.js";
import { claimExtraSlot, setWaiting, slotAt } from "../memory/slots.js";
import { ordinaryCommits } from "../transaction/journal.js";
import type { Watch } from "../transaction/watch.js";

export interface Sleeper {
  /** What it read of ordinary data, and of shared data. */
  readonly footprint: Footprint;
  readonly watch: Watch | undefined;
  wake(): void;
}

const sleepers = new Set<Sleeper>();
const filter = new Filter();
const state = { index: -1, watchers: 0, isListening: false, isScanning: false, isSharedDue: false, isDue: false };

const wakeWord = (): number => slotAt(state.index) + Slot.Wake;

/** Comes ahead of a comparison, so that a commit which that misses will see it. */
function publish(): void {
  filter.publish(state.index);
  setWaiting(slotAt(state.index), 1);
  if (state.isListening) return;
  state.isListening = true;
  Atomics.store(words, wakeWord(), Wake.Asleep);
  void whenNotified(words, wakeWord(), Wake.Asleep).then(onSharedCommit);
}

function onSharedCommit(): void {
  state.isListening = false;
  if (state.watchers === 0) return;
  // A filter can only be rid of a sleeper that has gone by being made again.
  filter.clear();
  for (const { watch } of sleepers) watch?.addTo(filter);
  publish();
  state.isSharedDue = true;
  void scan();
}

/** Each that wakes has its first stretch before the next is looked at, which then often finds nothing left to wake for. */
async function scan(): Promise<void> {
  state.isDue = true;
  if (state.isScanning) return;
  state.isScanning = true;
  while (state.isDue) {
    await undefined;
    const { isSharedDue } = state;
    state.isDue = state.isSharedDue = false;
    for (const sleeper of [...sleepers]) {
      if (!sleepers.has(sleeper) || !hasChanged(sleeper, isSharedDue)) continue;
      sleeper.wake();
      for (let tick = 0; tick < 3; tick++) await undefined;
    }
  }
  state.isScanning = false;
}

function hasChanged({ footprint, watch }: Sleeper, looksAtShared: boolean): boolean {
  try {
    return footprint.changed().length > 0 || (looksAtShared && watch !== undefined && watch.hasChanged());
  } catch {
    // The lock is stalled. The transaction itself will find that out, and has someone to tell.
    return true;
  }
}

/** Returns false if what it read has changed already. */
export function addSleeper(sleeper: Sleeper): boolean {
  if (sleeper.watch !== undefined) {
    if (state.index < 0) state.index = claimExtraSlot();
    keepAliveForThreads(++state.watchers > 0);
    sleeper.watch.addTo(filter);
    publish();
  }
  sleepers.add(sleeper);
  ordinaryCommits.listener = scan;
  return !hasChanged(sleeper, true);
}

export function removeSleeper(sleeper: Sleeper): void {
  if (!sleepers.delete(sleeper)) return;
  if (sleepers.size === 0) ordinaryCommits.listener = undefined;
  if (sleeper.watch === undefined || --state.watchers > 0) return;
  setWaiting(slotAt(state.index), 0);
  filter.clear();
  keepAliveForThreads(false);
}
