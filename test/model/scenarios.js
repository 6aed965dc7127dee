// What the model runs. A scenario has a script for each thread, the main one first, or else names an anomaly.
import { generate } from "./generator.js";
import { parseScript } from "./scripts.js";

const [SOON_TO_WRAP, TRANSFER] = [2 ** 31 - 2, "[r0 r1 w0 w1]"];

export const RACES = {
  "two-writers": { threads: [TRANSFER, TRANSFER] },
  "write-skew": { threads: ["[r0 w1]", "[r1 w0]"] },
  "blind-writers": { threads: ["[r2 w0 w1]", "[soft w0 w1]"] },
  "reader-and-writer": { threads: ["[r0 r1]", "[w0 w1]"] },
  rereading: { threads: ["[r0 r0 w2]", "w0 w1"] },
  "second-transactions": { threads: ["w2 [r0 r1] [r1 w0]", "[w0 w1]"], isSynchronized: true },
  "fast-and-software": { threads: [TRANSFER, "[soft r1 r0 w1 w0]"] },
  "software-reader": { threads: ["[soft r0 r1]", "[w0 w1]"] },
  "software-writer": { threads: ["[r1 r0]", "[soft w0 w1]"] },
  "serial-and-others": { threads: [TRANSFER, "[r0 serial w0 r1 w1]"] },
  "serial-and-software": { threads: ["[soft r0 r1 w1]", "[serial r1 w0 w1]"] },
  "what-gets-out": { threads: ["[r0 r1 look] [r1 r0 throw]", "[w0 w1]"] },
  rollback: { threads: ["[r0 r1]", "[w0 w1 throw] [[w0 throw] w2]"] },
  nesting: { threads: ["[r0 [r1 w1] [w2 r0 throw] r2]", "[w1] [w0 w2]"] },
  "open-nesting": { threads: ["[r0 open3 r1 w0]", "[r3 w0 w1]"] },
  "three-threads": { threads: ["[r0 r1]", "[r0 w1]", "[soft w0]"] },
  "clock-wraps": { threads: ["[r0 r1 w2] [r1 r0]", "[w0 w1] [soft w1 w0]"], clock: SOON_TO_WRAP },
  "first-stamp-after-the-wrap": { threads: ["[soft r0 r1]", "[w0 w1]"], clock: SOON_TO_WRAP },
  "trail-wraps": { threads: ["[r0 r1]", "[w0 w1] pad pad pad pad"] },
  waking: { threads: ["[?0 r1]", "[w0 w1]"] },
  "waking-in-software": { threads: ["[?0 r1]", "[soft w0 w1]"] },
  "waking-serially": { threads: ["[?0 r1]", "[serial w0 w1]"] },
  "two-sleepers": { threads: ["[w0] [w1]", "[?0]", "[?1]"] },
  "new-objects": { threads: ["w0 [r2 r0]", "[w1 w0]"], storage: "boxes" },
  "new-strings": { threads: ["[r2 r0]", "[w1 w0]"], storage: "strings" },
  recycling: { threads: ["[r0 r1 w2]", "w0 collect [w1] [w0]"], storage: "boxes" },
  "reused-address": { threads: ["[r0 w2]", "[r2 w0] collect [r2 w0]"], storage: "boxes" },
  "collecting-beside-a-commit": { threads: ["collect [r0 r1 w0]", "[soft w0 w1]"] },
  pinning: { threads: ["r0 [r0 r1]", "w0 collect [w1] [w0]"], storage: "handles" },
  "cached-strings": { threads: ["w0 r0 [r0 r1]", "w0 collect [w1] [w0]"], storage: "strings" },
  allocating: { threads: ["collect [w0] [w1] [r0 r1]", "collect [w2] [w3] [r2 r3]"], storage: "boxes" },
  "allocating-beside-a-collection": { threads: ["collect [r0] [w0]", "r1 collect [r2]"], storage: "boxes" },
  "irrevocable-beside-a-collection": { threads: ["[soft serial r0]", "collect [w0]"], storage: "handles" },
  buffer: { threads: [TRANSFER, "[soft r1 r0 w1 w0]"], storage: "buffer" },
};

/** Any thread but the main one may die. */
export const DEATHS = {
  "dying-writer": { threads: [TRANSFER, TRANSFER] },
  "dying-in-software": { threads: [TRANSFER, "[soft w0 w1]"] },
  "dying-serially": { threads: [TRANSFER, "[w0 serial w1 w0]"] },
  "dying-in-rollback": { threads: ["[r0 r1]", "[w0 [w1 w0 throw] w2]"] },
  "dying-in-open-nesting": { threads: ["[r0 r3]", "[serial w0 open3 w1] [w0 open3 w1]"] },
  "dying-in-a-buffer": { threads: ["[r0 r1]", "[w0 w1] [serial w1 w0]"], storage: "buffer" },
  "dying-waker": { threads: ["[?0 r1]", "[w0 w1]"] },
  "dying-before-another-waker": { threads: ["[r1 ?0]", "[w1]", "[w0]"] },
  "dying-sleeper": { threads: ["[w0]", "[?0 w1]"] },
  "dying-collector": { threads: ["[r0 w1]", "w0 collect [w1]"], storage: "boxes" },
  "irrevocable-after-a-dying-collector": { threads: ["[serial w1]", "collect [w0]"], storage: "boxes" },
  "dying-rescuer": { threads: ["", "[w0 w1]", "[w1 w2]"] },
};

/** The stack of the second thread may overflow at any call. */
export const OVERFLOWS = {
  "overflowing-writer": { threads: [TRANSFER, "[w0 [w1] w2]"] },
  "overflowing-on-the-shortest-route": { threads: [TRANSFER, "[w0 w1] [w1 w0]"] },
  "overflowing-serially": { threads: [TRANSFER, "[w0 serial w1] [w0 w1 throw]"] },
  "overflowing-from-software": { threads: [TRANSFER, "[soft w0 serial w1] [soft w2]"] },
  "overflowing-between-engines": { threads: [TRANSFER, "[soft w2] [serial w0] [serial w1 w0]"] },
  "overflowing-in-open-nesting": { threads: [TRANSFER, "[w0 open3 w1] [soft w2]"] },
  "overflowing-in-a-buffer": { threads: [TRANSFER, "[soft w0 open3 w1] [soft w2]"], storage: "buffer" },
  "overflowing-collector": { threads: [TRANSFER, "collect [w0 w1] [w2]"], storage: "boxes" },
  "overflowing-among-handles": { threads: ["[r0 w1]", "[r0 w0 r0] collect [r1 w1 r0] [r0 r1]"], storage: "handles" },
  "overflowing-among-strings": { threads: ["[r0 w1]", "[r0 w0 r0] collect [r1 w1 r0] [r0 r1]"], storage: "strings" },
  "overflowing-sleeper": { threads: ["w0 w0 [w1]", "[?0 ?1]"] },
  "overflowing-waker": { threads: ["[?0 r1]", "[w0 w1] [w0]"] },
};

/** An outcome is what the threads saw, and then the two variables. */
export const ANOMALIES = {
  "non-repeatable-read": ["0 0 1 0", "1 1 1 0"],
  "lost-update": ["100 0", "101 0"],
  "overlapped-writes": ["0 0 1 1", "0 1 1 1", "1 1 1 1"],
  "speculative-lost-update": ["1 1", "2 1"],
  "speculative-dirty-read": ["1 0", "1 1"],
  privatization: ["0 0 1 0", "1 1 1 1"],
  "privatization-of-an-object": ["0 0 0 0", "1 1 0 1"],
  publication: ["0 0 0 1", "1 0 0 1", "1 1 0 1"],
  "zombie-execution": ["1 1"],
};

function describe(name, memory) {
  if (name in RACES) return RACES[name];
  if (name in DEATHS) return { ...DEATHS[name], fault: "death" };
  if (name in OVERFLOWS) return { ...OVERFLOWS[name], fault: "overflow" };
  if (name in ANOMALIES) return { threads: ["", ""], anomaly: name, outcomes: ANOMALIES[name] };
  if (/^random-\d+$/.test(name)) return generate(Number(name.slice("random-".length)), memory);
  throw new Error(`There is no scenario ${name}`);
}

export function scenarioNamed(name, memory) {
  const scenario = describe(name, memory);
  const collects = scenario.threads.some((script) => script.includes("collect"));
  return {
    storage: "fields",
    ...scenario,
    collects,
    scripts: scenario.threads,
    threads: scenario.threads.map(parseScript),
  };
}

/** Puts together those that can use the same loaded threads. */
export function inLoadingOrder(names, memory) {
  const keyOf = ({ storage, threads, fault }) => [storage, threads.length, fault === "overflow"].join();
  const keys = new Map(names.map((name) => [name, keyOf(scenarioNamed(name, memory))]));
  return names.toSorted((a, b) => keys.get(a).localeCompare(keys.get(b)));
}
