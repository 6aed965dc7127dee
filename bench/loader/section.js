// How long `node --import ts-atomic/register` takes to run a program to its end, with an empty cache and a full one.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { application } from "../compile-time/application.js";
import { temporaryProject } from "../programs.js";
import { median } from "../statistics.js";
import { summary, table, verdict } from "../table.js";
import { inTurns, secondsFor } from "../timing.js";

const TARGET = 0.5;

const BLOCK = { "src/main.ts": "const list = [1];\natomic { list.push(2); }" };
const WORKERS = {
  "src/counter.ts": `import { shared } from "ts-atomic";
    @shared export class Counter { value = 0; }
    export function count(counter: Counter) { atomic { counter.value++; } }`,
  "src/main.ts": `import { spawn } from "ts-atomic";
    import { count, Counter } from "./counter.js";
    const counter = new Counter();
    await Promise.all([spawn(count, counter), spawn(count, counter)]);`,
};

const PROGRAMS = {
  "One block": BLOCK,
  "Two workers": WORKERS,
  "One block in a project of 50,000 lines": { ...application(50_000, { blocks: true }), ...BLOCK },
};

export async function measure({ rounds }) {
  const rows = [];
  for (const [program, files] of Object.entries(PROGRAMS)) {
    const project = await temporaryProject(files).build();
    const load = () => project.node(["--import", "ts-atomic/register", "src/main.ts"]);
    const starts = { first: load, second: load, built: () => project.node(["out/main.js"]) };
    const time = (name) => {
      if (name === "first") rmSync(join(project.folder, "node_modules/.cache"), { recursive: true, force: true });
      return secondsFor(starts[name]);
    };
    rows.push({ program, seconds: await inTurns(Object.keys(starts), time, rounds) });
  }
  return rows;
}

export function report(rows) {
  const records = rows.map(({ program, seconds: { first, second, built } }) => ({
    Program: program,
    "First start": summary(first),
    "Second start": summary(second),
    "Built ahead": summary(built),
    Target: verdict(`second under ${TARGET}`, median(second) < TARGET),
  }));
  return [table("Seconds until the process ends", records)];
}
