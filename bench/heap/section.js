// The size of an object, the pause of a collection, and the cost of making an object.
import { compiled, trial } from "../programs.js";
import { figure, printTable, verdict } from "../table.js";
import { median } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);

export async function run() {
  const module = await compiled("bench/heap", "shapes.js");
  const rows = [];
  for (const shape of ["list", "tree", "graph"]) {
    const { ms, bytes } = await trial(TRIAL, [module, "pause", shape]);
    rows.push({
      Shape: shape,
      "Bytes an object": figure(bytes),
      Size: verdict("at most 48", bytes <= 48),
      "Median pause, ms": figure(median(ms)),
      "Longest, ms": figure(Math.max(...ms)),
      Pause: verdict("under 100", Math.max(...ms) < 100),
    });
  }
  printTable("Collections with a million live objects of two fields", rows);

  const costs = await trial(TRIAL, [module, "make"]);
  console.log();
  printTable(
    "Nanoseconds to make such an object and store it, reclamation included",
    costs.map(([way, nanoseconds]) => ({ Way: way, Time: figure(nanoseconds) })),
  );
}
