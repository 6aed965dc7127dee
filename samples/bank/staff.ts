// What the workers run.
import { shared } from "ts-atomic";
import { dice } from "../common/dice.js";
import type { StartingLine } from "../common/starting-line.js";
import { type Account, move, total, transfer } from "./bank.js";

@shared
export class Day {
  over = false;

  constructor(
    readonly transfersEach: number,
    readonly useAtomic: boolean,
    readonly opening: StartingLine,
  ) {}
}

export function teller(accounts: Account[], day: Day, seed: number): void {
  const pay = day.useAtomic ? transfer : move;
  const roll = dice(seed);
  day.opening.waitForAll();
  for (let left = day.transfersEach; left > 0; left--) {
    pay(accounts[roll(accounts.length)], accounts[roll(accounts.length)], 1 + roll(100));
  }
}

/** Counts the money a thousand times a second, while the tellers are moving it. */
export async function auditor(accounts: Account[], day: Day): Promise<{ audits: number; wrong: number }> {
  const expected = total(accounts);
  const report = { audits: 0, wrong: 0 };
  day.opening.waitForAll();
  do {
    report.audits++;
    if (total(accounts) !== expected) report.wrong++;
    await new Promise((resolve) => setTimeout(resolve, 1));
  } while (!day.over);
  return report;
}
