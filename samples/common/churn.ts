// The trial that both sets are put to: two workers add and delete the same keys at once.
import assert from "node:assert/strict";
import { spawn } from "ts-atomic";
import { dice } from "./dice.js";
import { commas } from "./report.js";
import { StartingLine } from "./starting-line.js";

export interface SortedSet {
  has(key: number): boolean;
  add(key: number): boolean;
  delete(key: number): boolean;
  keys(): number[];
  /** Throws if the structure is broken. */
  check(): void;
}

interface Plan {
  readonly keys: number;
  readonly operations: number;
}

/** Returns, for each key, how many more times this worker added it than deleted it. */
export function churn(set: SortedSet, { keys, operations }: Plan, seed: number, start: StartingLine): number[] {
  const roll = dice(seed);
  const added = new Array<number>(keys).fill(0);
  start.waitForAll();
  for (let i = 0; i < operations; i++) {
    const key = roll(keys);
    const action = roll(4);
    if (action === 0) added[key] += Number(set.add(key));
    else if (action === 1) added[key] -= Number(set.delete(key));
    else set.has(key);
    // A transaction never sees another half done, so the invariants hold even while the other worker is busy.
    if (i % 5000 === 0) set.check();
  }
  return added;
}

export async function churnOnTwoWorkers(set: SortedSet, plan: Plan): Promise<void> {
  const start = new StartingLine(2);
  const [first, second] = await Promise.all([spawn(churn, set, plan, 1, start), spawn(churn, set, plan, 2, start)]);
  console.log(`  two workers ran ${commas(plan.operations)} operations each, on ${commas(plan.keys)} keys`);

  set.check();
  const expected: number[] = [];
  for (let key = 0; key < plan.keys; key++) {
    const copies = first[key] + second[key];
    assert.equal(copies, Number(set.has(key)), `key ${key} was added ${copies} more times than it was deleted`);
    if (copies === 1) expected.push(key);
  }
  assert.deepEqual(set.keys(), expected);
  console.log(`  it holds exactly the ${commas(expected.length)} keys that were added and not deleted`);
}
