// Two tellers move money between the same accounts while an auditor counts it: first with `atomic`, then without.
import assert from "node:assert/strict";
import { spawn } from "ts-atomic";
import { commas, printCommits, sizeArgument } from "../common/report.js";
import { StartingLine } from "../common/starting-line.js";
import { Account, total } from "./bank.js";
import { auditor, Day, teller } from "./staff.js";

const ACCOUNTS = 10;
const transfers = sizeArgument(1_000_000);

/** Resolves to whether the books were right all day. */
async function openForADay({ useAtomic }: { useAtomic: boolean }): Promise<boolean> {
  const accounts = Array.from({ length: ACCOUNTS }, (_, i) => new Account(`customer ${i + 1}`, 100_000));
  const day = new Day(transfers, useAtomic, new StartingLine(3));
  const before = total(accounts);

  const audit = spawn(auditor, accounts, day);
  await Promise.all([spawn(teller, accounts, day, 1), spawn(teller, accounts, day, 2)]);
  day.over = true;
  const { audits, wrong } = await audit;

  const after = total(accounts);
  console.log(`  total: $${commas(before)} before, $${commas(after)} after: ${verdict(after - before)}`);
  console.log(`  audits that found a wrong total: ${commas(wrong)} of ${commas(audits)}`);
  return after === before && wrong === 0;
}

function verdict(gain: number): string {
  if (gain === 0) return "kept";
  return gain < 0 ? `$${commas(-gain)} lost` : `$${commas(gain)} made out of nothing`;
}

console.log(`Two workers make ${commas(transfers)} transfers each between ${ACCOUNTS} accounts. A third audits.`);

console.log("\nWith atomic");
assert.ok(await openForADay({ useAtomic: true }), "the books are wrong");
printCommits();

console.log("\nThe same code without atomic");
await openForADay({ useAtomic: false });
