// The writes that were taken out of the journal, in a form in which they can be made again.
import type { Undo } from "../transaction/journal.js";
import { linkProbe, type Probe, Read } from "../transaction/probes.js";
import type { Location } from "./locations.js";

/** What is known of one kind of journal entry. */
export interface Kind<Target, A, B> {
  /**
   * Undoes an entry, all later ones being undone already. It tells the swap how to get back what that loses, and on
   * what places that counts.
   */
  takeOut(swap: Swap, target: Target, a: A, b: B): void;
  /** Instead, if the target is the scope's own, whose writes nobody sees and nothing needs undone. */
  waive?(swap: Swap, target: Target, a: A, b: B): void;
  /** Nothing if the entry changes no data. */
  locate(target: Target, a: A, b: B): Location | undefined;
}

export type AnyKind = Kind<object, unknown, unknown>;
export type KindOfUndo = readonly [undo: unknown, kind: AnyKind];

export const kind = <Target, A, B>(undo: Undo<Target, A, B>, known: Kind<Target, A, B>): KindOfUndo => [
  undo,
  known as AnyKind,
];

const MOST_SEARCHED = 8;

interface Step {
  readonly run: () => void;
  readonly next: Step | undefined;
}

export class Swap {
  /** The places that were written. */
  watched: Probe | undefined;
  #redo: Step | undefined;
  #abandon: (() => void)[] | undefined;

  /** Steps are given newest first, and run oldest first. */
  redo(step: () => void): void {
    this.#redo = { run: step, next: this.#redo };
  }

  /** For what was left in place, and has to be undone if it is never swapped in. */
  ifAbandoned(undo: () => void): void {
    (this.#abandon ??= []).push(undo);
  }

  watch(read: Read, target: object, key?: unknown): void {
    const last = this.watched;
    if (last?.target === target && last.key === key && last.read === read) return;
    this.watched = linkProbe(read, target, key, last);
  }

  /** Whether a probe says no more than is watched anyway. It searches, so it gives up on a long list. */
  covers({ read, target, key }: Probe): boolean {
    if (this.watched === undefined || this.watched.count > MOST_SEARCHED) return false;
    const covering = read === Read.Property ? Read.Slot : read;
    for (let one: Probe | undefined = this.watched; one !== undefined; one = one.previous) {
      if (one.target === target && one.key === key && one.read === covering) return true;
    }
    return false;
  }

  replay(): void {
    const first = this.#redo;
    this.#clear();
    for (let step = first; step !== undefined; step = step.next) step.run();
  }

  abandon(): void {
    const undos = this.#abandon;
    this.#clear();
    for (const undo of undos ?? []) undo();
  }

  #clear(): void {
    this.watched = this.#redo = this.#abandon = undefined;
  }
}
