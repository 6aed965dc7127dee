// What the transaction has printed. It comes out once, when the transaction commits or throws.
import { Flag, tx } from "../descriptor.js";

let pending: (() => void)[] = [];

export function deferOutput(print: () => void): void {
  pending.push(print);
  tx.flags |= Flag.HasOutput;
}

export function dropOutput(): void {
  pending.length = 0;
}

export function flushOutput(): void {
  const prints = pending;
  pending = [];
  for (const print of prints) print();
}
