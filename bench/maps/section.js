// SharedMap against a native Map, and against the packages that also keep a map in a SharedArrayBuffer.
import { compiled, trial } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { inTurns, median } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const PEERS = ["sharedmap", "@bnaya/objectbuffer"];
const CONTENDERS = ["SharedMap", "SharedMap, 10 a transaction", "Map", ...PEERS];
const ROUNDS = 3;

function target(name, kind, ratios) {
  if (PEERS.includes(name)) return verdict("10x ours", Math.min(...ratios) >= 10);
  return name === "Map" && kind === "number" ? verdict("0.2x ours", Math.min(...ratios) >= 0.2) : "";
}

async function compare(module, kind, size) {
  const results = await inTurns(CONTENDERS, (name) => trial(TRIAL, [module, name, kind, String(size)]), ROUNDS);
  const costs = results.map((runs) => ["set", "get", "filled"].map((part) => median(runs.map((one) => one[part]))));
  const rows = costs.map(([set, get, filled], i) => {
    const ratios = [set / costs[0][0], get / costs[0][1]];
    return {
      Map: filled === size ? CONTENDERS[i] : `${CONTENDERS[i]}, stopped at ${figure(filled)}`,
      set: figure(set),
      get: figure(get),
      "Against SharedMap": ratios.map(times).join(", "),
      Target: target(CONTENDERS[i], kind, ratios),
    };
  });
  printTable(`Nanoseconds an operation, ${figure(size)} ${kind} keys. Setting includes growth.`, rows);
  console.log();
}

export async function run() {
  const module = await compiled("bench/maps", "loops.js");
  for (const size of [100_000, 1_000_000]) for (const kind of ["number", "string"]) await compare(module, kind, size);
}
