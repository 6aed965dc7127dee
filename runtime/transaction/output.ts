// What the transaction has printed. It comes out once, when the transaction commits or throws.
import { Flag, tx } from "../descriptor.js";
import { exceeds, pastLimit, Share, SPLIT_IT } from "../limits.js";

export interface Output {
  print(): void;
  /** What it counts for, in characters. */
  readonly size: number;
}

/** So that a flood of short lines is refused while it can still be printed quickly. */
const SHORTEST_TEXT = 256;

const pending: Output[] = [];
/** For each of those, the size of all up to it. */
const totals: number[] = [];

const totalWith = (size: number): number => (pending.length === 0 ? size : totals[pending.length - 1] + size);

export function restoreOutput(output: Output): void {
  totals[pending.length] = totalWith(output.size);
  pending.push(output);
  tx.flags |= Flag.HasOutput;
}

export function deferOutput(print: () => void): void {
  restoreOutput({ print, size: 0 });
}

export function deferText(print: () => void, characters: number): void {
  const size = Math.max(characters, SHORTEST_TEXT);
  if (!exceeds(totalWith(size), Share.Character)) return restoreOutput({ print, size });
  const problem = `A transaction has printed over # characters, where a call counts as at least ${SHORTEST_TEXT}.`;
  throw pastLimit(Share.Character, problem, SPLIT_IT);
}

export const outputMark = (): number => pending.length;

const NONE: readonly never[] = [];

export const takeOutput = (mark: number): readonly Output[] => (pending.length > mark ? pending.splice(mark) : NONE);

export function dropOutput(mark = 0): void {
  if (pending.length > mark) pending.length = mark;
}

export function flushOutput(mark = 0): void {
  for (const output of pending.splice(mark)) output.print();
}
