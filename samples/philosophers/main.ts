// Five philosophers share five forks, and each needs two to eat.
import assert from "node:assert/strict";
import { spawn, stats } from "ts-atomic";
import { commas, printCommits, sizeArgument } from "../common/report.js";
import { dine, Fork } from "./table.js";

const NAMES = ["Aristotle", "Hypatia", "Kant", "Laozi", "Spinoza"];
const meals = sizeArgument(100_000);

const forks = NAMES.map(() => new Fork());
await Promise.all(NAMES.map((name, seat) => spawn(dine, name, forks[seat], forks[(seat + 1) % forks.length], meals)));

console.log(`${NAMES.length} philosophers ate ${commas(meals)} meals each`);
for (const fork of forks) assert.deepEqual([fork.holder, fork.uses], [null, 2 * meals]);
console.log(`  no fork was ever in two hands; ${commas(stats().aborts.retry)} attempts found one taken`);
printCommits();
