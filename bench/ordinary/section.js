// A transaction on ordinary objects, against immer and mutative.
import { fileURLToPath } from "node:url";
import { compiled, trial } from "../programs.js";
import { ratio } from "../statistics.js";
import { atLeast, summary, table } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const DRAFTS = fileURLToPath(new URL("drafts.js", import.meta.url));
const TARGET = 20;

export async function measure({ rounds }) {
  const contenders = {
    atomic: [await compiled("bench/ordinary", "transfer.js"), "transfer"],
    immer: [DRAFTS, "immer"],
    mutative: [DRAFTS, "mutative"],
  };
  const rows = [];
  for (const accounts of [2, 1024]) {
    const rateOf = (name) => trial(TRIAL, [...contenders[name], accounts], { NODE_ENV: "production" });
    rows.push({ accounts, rates: await inTurns(Object.keys(contenders), rateOf, rounds) });
  }
  return rows;
}

export function report(rows) {
  const records = rows.map(({ accounts, rates: { atomic, immer, mutative } }) => ({
    Accounts: accounts,
    "ts-atomic": summary(atomic, 1e6),
    immer: summary(immer, 1e6),
    mutative: summary(mutative, 1e6),
    "Against immer": atLeast(TARGET, ratio(atomic, immer)),
    "Against mutative": atLeast(TARGET, ratio(atomic, mutative)),
  }));
  return [table("Million transfers a second", records)];
}
