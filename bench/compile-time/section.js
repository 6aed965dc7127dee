// A full build with tspc and the plugin, against plain tsc.
import { temporaryProject, WITHOUT_PLUGIN } from "../programs.js";
import { median, ratio } from "../statistics.js";
import { atMost, figure, summary, table } from "../table.js";
import { inTurns, secondsFor } from "../timing.js";
import { application } from "./application.js";

const TARGET = 1.5;

export async function measure({ rounds }) {
  const rows = [];
  for (const lines of [5000, 50_000]) {
    const plain = temporaryProject(application(lines, { blocks: false }), WITHOUT_PLUGIN);
    const atomic = temporaryProject(application(lines, { blocks: true }));
    const builds = { tsc: () => plain.node(["node_modules/typescript/bin/tsc"]), tspc: () => atomic.compile() };
    rows.push({ lines, seconds: await inTurns(Object.keys(builds), (name) => secondsFor(builds[name]), rounds) });
  }
  return rows;
}

export function report(rows) {
  const records = rows.map(({ lines, seconds: { tsc, tspc } }) => ({
    Lines: figure(lines),
    tsc: summary(tsc),
    "tspc with the plugin": summary(tspc),
    "Added ms per 1,000 lines": figure(((median(tspc) - median(tsc)) / lines) * 1e6),
    "Against tsc": atMost(TARGET, ratio(tspc, tsc)),
  }));
  return [table("Seconds for a full build", records)];
}
