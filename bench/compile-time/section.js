// A full build with tspc and the plugin, against plain tsc.
import { temporaryProject, WITHOUT_PLUGIN } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { medians } from "../timing.js";
import { application } from "./application.js";

const ROUNDS = 3;
const TARGET = 1.5;

async function secondsFor(build) {
  const start = performance.now();
  const { status, stdout, stderr } = await build();
  if (status !== 0) throw new Error(`The build failed:\n${stdout}${stderr}`);
  return (performance.now() - start) / 1000;
}

export async function run() {
  const rows = [];
  for (const lines of [5000, 50_000]) {
    const plain = temporaryProject(application(lines, { blocks: false }), WITHOUT_PLUGIN);
    const atomic = temporaryProject(application(lines, { blocks: true }));
    const builds = [() => plain.node(["node_modules/typescript/bin/tsc"]), () => atomic.compile()];
    const [tsc, tspc] = await medians(builds, secondsFor, ROUNDS);
    rows.push({
      Lines: figure(lines),
      tsc: figure(tsc),
      "tspc with the plugin": figure(tspc),
      Ratio: times(tspc / tsc),
      "Added ms per 1,000 lines": figure(((tspc - tsc) / lines) * 1e6),
      Target: verdict(`at most ${TARGET}x`, tspc <= TARGET * tsc),
    });
  }
  printTable(`Seconds for a full build, median of ${ROUNDS}`, rows);
}
