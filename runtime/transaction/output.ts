// What the transaction has printed. It comes out once, when the transaction commits or throws.
import { Flag, tx } from "../descriptor.js";

const pending: (() => void)[] = [];

export function deferOutput(print: () => void): void {
  pending.push(print);
  tx.flags |= Flag.HasOutput;
}

export const outputMark = (): number => pending.length;

const NONE: readonly never[] = [];

export const takeOutput = (mark: number): readonly (() => void)[] =>
  pending.length > mark ? pending.splice(mark) : NONE;

export function dropOutput(mark = 0): void {
  if (pending.length > mark) pending.length = mark;
}

export function flushOutput(mark = 0): void {
  for (const print of pending.splice(mark)) print();
}
