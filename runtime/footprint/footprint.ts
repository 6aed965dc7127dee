// What one async transaction has read and written of ordinary data, while it is suspended at an await.
import { tx } from "../descriptor.js";
import type { Bookmarked } from "../ordinary/cursor.js";
import { refuse } from "../ordinary/refusal.js";
import { drainJournal, dropRepeats, eachEntry, entriesSince, type Undo } from "../transaction/journal.js";
import { dropNeedless, gatherBirths, type Probe, putProbesBack, Read, takeProbes } from "../transaction/probes.js";
import { Baseline } from "./baseline.js";
import { capture } from "./captures.js";
import { kindOf } from "./kinds.js";
import { locate, type Location, WHOLE } from "./locations.js";
import { Swap } from "./swap.js";

/** Among so few, looking for repeats would cost more than they do. */
const FEW = 16;

const isWorthSearching = (count: number, distinct: number): boolean => count > FEW + distinct * 1.5;

const NOT_SWAPPABLE =
  "awaited after a write that cannot be hidden meanwhile, made either by code that was not compiled for async " +
  "transactions or to a shared buffer as a whole";
const FIXES = "Do that after the last await, or outside the transaction.";

export class Footprint {
  readonly #swap = new Swap();
  readonly #baseline = new Baseline();
  #probes: Probe | undefined;
  #births: Set<unknown> | undefined;
  // How many of each were left when repeats were last dropped.
  #distinctProbes = 0;
  #distinctEntries = 0;
  /** They put the cursors back where they stood. */
  #bookmarks: (() => void)[] | undefined;

  /** Whether nothing was read or written that could change. Only while it is swapped out. */
  get isEmpty(): boolean {
    return this.#baseline.isEmpty;
  }

  /**
   * Hides the writes since a mark, and notes what others now see wherever the transaction has been. If that is not
   * possible it throws UNSAFE_CALL, but only once it is swapped out, so it is then to be discarded.
   */
  swapOut(journalMark: number, probeMark: number): void {
    const probes = (this.#probes = takeProbes(probeMark));
    // A proxy's trap must neither log nor restart.
    const { uncheckedDepth } = tx;
    tx.uncheckedDepth = tx.depth;
    try {
      if (probes !== undefined) this.#survey(probes, probeMark);
      if (isWorthSearching(entriesSince(journalMark), this.#distinctEntries)) {
        dropRepeats(journalMark);
        this.#distinctEntries = entriesSince(journalMark);
      }
      drainJournal(journalMark, Footprint.#takeOut, this);
      this.#captureAll();
    } finally {
      tx.uncheckedDepth = uncheckedDepth;
      this.#births = undefined;
    }
    const { refusal } = this.#baseline;
    if (refusal !== undefined) refuse(refusal, undefined, FIXES);
  }

  /** The places that no longer hold what they did. Any footprints further out must be swapped in. */
  changed(): readonly Location[] {
    const { uncheckedDepth } = tx;
    tx.uncheckedDepth = tx.depth;
    const changes = this.#baseline.changed();
    tx.uncheckedDepth = uncheckedDepth;
    return changes;
  }

  /** Only in the scope that the writes belong to, and if nothing has changed. */
  swapIn(): void {
    const { uncheckedDepth } = tx;
    tx.uncheckedDepth = tx.depth;
    try {
      this.#swap.replay();
    } finally {
      tx.uncheckedDepth = uncheckedDepth;
    }
    if (this.#bookmarks !== undefined) for (const goBack of this.#bookmarks) goBack();
    putProbesBack(this.#probes);
    this.#forget();
  }

  discard(): void {
    this.#swap.abandon();
    this.#forget();
  }

  #forget(): void {
    this.#baseline.clear();
    this.#probes = this.#bookmarks = undefined;
  }

  /** What has to be found out while the writes are still in place. */
  #survey(probes: Probe, mark: number): void {
    let count = probes.count - mark;
    if (isWorthSearching(count, this.#distinctProbes)) {
      dropNeedless(probes);
      count = 0;
      for (let one: Probe | undefined = probes; one !== undefined; one = one.previous) count++;
      this.#distinctProbes = count;
    }
    const births = (this.#births = gatherBirths(probes));
    for (let one: Probe | undefined = probes; one !== undefined; one = one.previous) {
      if (one.read !== Read.Cursor || births?.has(one.target)) continue;
      (this.#bookmarks ??= []).push((one.key as Bookmarked).bookmark());
    }
  }

  static #takeOut(footprint: Footprint, undo: Undo<unknown, unknown, unknown>, target: object, a: unknown, b: unknown) {
    const kind = kindOf(undo);
    if (footprint.#births?.has(target)) return kind?.waive?.(footprint.#swap, target, a, b);
    if (kind !== undefined) return kind.takeOut(footprint.#swap, target, a, b);
    footprint.#baseline.refusal = NOT_SWAPPABLE;
    undo(target, a, b);
  }

  #captureAll(): void {
    const { watched } = this.#swap;
    for (let one = watched; one !== undefined; one = one.previous) this.#capture(one);
    for (let one = this.#probes; one !== undefined; one = one.previous) {
      if (!this.#births?.has(one.target) && !this.#swap.covers(one)) this.#capture(one);
    }
  }

  #capture(probe: Probe): void {
    try {
      capture(this.#baseline, probe);
    } catch {
      this.#baseline.refusal = "awaited after using an object that cannot be inspected, such as a revoked proxy";
    }
  }
}

function addLocation(found: Location[], undo: Undo<unknown, unknown, unknown>, target: object, a: unknown, b: unknown) {
  const kind = kindOf(undo);
  const location = kind === undefined ? locate(target, WHOLE) : kind.locate(target, a, b);
  if (location !== undefined) found.push(location);
}

/** With repeats. An append is named by the array's `length`. */
export function writtenSince(journalMark: number): Location[] {
  const found: Location[] = [];
  eachEntry(journalMark, addLocation, found);
  return found;
}
