// What an async transaction does between an attempt that it lost and the next.
import { Cause } from "../descriptor.js";
import { cancelUnusedTickets, mayLock } from "../engines/tickets.js";
import type { Location } from "../footprint/index.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { contest, contestedAmong, withdraw } from "./contests.js";
import type { Level } from "./level.js";
import { Claimant, type Turns } from "./turns.js";

/** A turn that lasts longer is taken away, so that one that is stuck holds up nobody for good. The next is twice as long. */
const FIRST_TURN_MS = 1000;
const LONGEST_TURN_MS = 2 ** 30;
const LOSSES_BEFORE_CONTEST = 2;
const LOSSES_BEFORE_SOLO = 16;
const LOSSES_PER_LOCKED_TRY = 8;
const LONGEST_PAUSE_MS = 500;

export class Loser {
  readonly claimant = new Claimant();
  losses = 0;
  /** The stretch that has to hold the heap's lock, and so has to be the last. */
  serialStretch: number | undefined;
  /** One that takes the lock in the hope of being the last, because other threads keep overtaking it. */
  lockedStretch: number | undefined;

  #lostAt: readonly Location[] = [];
  /** The losses that its claims did not foresee. */
  #surprises = 0;
  #overreachedIn: number | undefined;
  #pauseMs = 0;
  #turnMs = FIRST_TURN_MS;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly turns: Turns) {}

  lose({ conflicts, top }: Level, cause: Cause): void {
    this.losses++;
    this.#lostAt = conflicts;
    this.claimant.mayJump = false;
    const claims = this.claimant.queues.size;
    if (conflicts.length > 0) this.turns.claim(this.claimant, conflicts);
    if (this.claimant.queues.size > claims || this.turns.isAnothersSolo(this.claimant)) this.#surprises++;
    this.turns.endSolo(this.claimant);
    // A locked attempt has no read log to sleep on. It has still seen a consistent state, so it was not starved.
    if (cause === Cause.Retry && this.lockedStretch !== undefined) [this.losses, this.#pauseMs] = [0, 1];
    const wasOvertaken = cause === Cause.Conflict && conflicts.length === 0;
    this.lockedStretch = wasOvertaken && this.losses % LOSSES_PER_LOCKED_TRY === 0 ? top.stretches : undefined;
    if (cause !== Cause.NeedsSerial) return;
    cancelUnusedTickets();
    if (words[Word.Clock] & 1 || !mayLock()) return void (this.#pauseMs = Math.min(2 ** this.losses, LONGEST_PAUSE_MS));
    // The lock may have been busy until just now, but hardly twice at the same point.
    if (this.#overreachedIn === top.stretches) this.serialStretch = top.stretches;
    this.#overreachedIn = top.stretches;
  }

  /** Gives something to await before it is asked again, or nothing when the next attempt can begin. */
  wait(): Promise<void> | undefined {
    const { claimant } = this;
    clearTimeout(this.#timer);
    claimant.proceed = undefined;
    if (!claimant.isFirst && !claimant.mayJump) {
      withdraw(this);
      return new Promise((resolve) => (claimant.proceed = resolve));
    }
    if (this.turns.isAnothersSolo(claimant)) return this.turns.afterSolo();
    const pauseMs = this.#pauseMs || (contestedAmong(this.#lostAt).length > 0 ? 1 : 0);
    this.#pauseMs = 0;
    if (pauseMs > 0) return new Promise((resolve) => (this.#timer = setTimeout(resolve, pauseMs)));
    if (claimant.queues.size === 0) return undefined;
    this.#timer = setTimeout(() => this.#lapse(), this.#turnMs);
    if (this.#surprises >= LOSSES_BEFORE_SOLO) {
      this.#surprises = 0;
      this.turns.beginSolo(claimant);
    }
    if (this.losses >= LOSSES_BEFORE_CONTEST) contest(this, this.#lostAt, this.#turnMs);
    return undefined;
  }

  #lapse(): void {
    this.#turnMs = Math.min(this.#turnMs * 2, LONGEST_TURN_MS);
    this.release(undefined);
  }

  /** `written` is what it committed, unless it is still running. */
  release(written: readonly Location[] | undefined): void {
    clearTimeout(this.#timer);
    withdraw(this);
    this.turns.release(this.claimant, written);
  }
}
