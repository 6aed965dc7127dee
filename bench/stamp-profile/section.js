// How large STAMP's transactions are, and how often they run again, on the paper's own inputs and beside its figures.
import { trial } from "../programs.js";
import { atomicBuild } from "../stamp/builds.js";
import { median } from "../statistics.js";
import { table } from "../table.js";
import { inTurns } from "../timing.js";
import { PAPER } from "./paper.js";

const SETS = new URL("sets.js", import.meta.url);
const RETRIES = new URL("retries.js", import.meta.url);

export async function measure({ rounds, applications }) {
  const build = await atomicBuild();
  const rows = [];
  for (const paper of PAPER.filter(({ application }) => applications.includes(application))) {
    const args = [build, paper.application, paper.input];
    const sets = await trial(SETS, [...args, 1], { TS_ATOMIC_ENGINE: "norec" });
    const retries = await inTurns([2, 16], (threads) => trial(RETRIES, [...args, threads]), rounds);
    rows.push({ paper, sets, retries });
  }
  return rows;
}

const labelOf = ({ application, input }) => (input === "base" ? application : `${application}-${input}`);

function withRange(trials) {
  const [middle, least, most] = [median(trials), Math.min(...trials), Math.max(...trials)].map((n) => n.toFixed(2));
  return least === most ? middle : `${middle} (${least}–${most})`;
}

export function report(rows) {
  const sizes = rows.map(({ paper, sets }) => {
    const beside = (name) => `${sets[name].toLocaleString("en-US")} (${paper[name] ?? "?"})`;
    return {
      Application: labelOf(paper),
      "Read set, lines": beside("readLines"),
      "Write set, lines": beside("writeLines"),
      "Logged reads": beside("reads"),
      "Logged writes": beside("writes"),
    };
  });
  const retries = rows.map(({ paper, retries }) => ({
    Application: labelOf(paper),
    "2 threads": withRange(retries[2]),
    "16 threads": withRange(retries[16]),
    "The paper's STM, 16 cores": paper.retries.toFixed(2),
  }));
  return [
    table("For each transaction under `norec`, at the 90th percentile, with the paper's figure in brackets", sizes),
    table("Attempts lost to conflicts for each transaction, with the range of the trials", retries),
  ];
}
