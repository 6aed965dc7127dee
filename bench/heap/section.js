// The size of an object, the pause of a collection, and the cost of making an object.
import { compiled, trial } from "../programs.js";
import { median, series } from "../statistics.js";
import { figure, summary, table, verdict } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);

export async function measure({ rounds }) {
  const module = await compiled("bench/heap", "shapes.js");
  const shapes = await inTurns(["list", "tree", "graph"], (shape) => trial(TRIAL, [module, "pause", shape]), rounds);
  return { shapes, ...(await inTurns(["make"], (what) => trial(TRIAL, [module, what]), rounds)) };
}

export function report({ shapes, make }) {
  const pauses = Object.entries(shapes).map(([shape, trials]) => {
    const [bytes, ms] = [median(series(trials, "bytes")), series(trials, "ms")];
    const longest = Math.max(...ms.flat());
    return {
      Shape: shape,
      "Bytes an object": figure(bytes),
      Size: verdict("at most 48", bytes <= 48),
      "Median pause, ms": summary(ms.map(median)),
      "Longest, ms": figure(longest),
      Pause: verdict("under 100", longest < 100),
    };
  });
  const costs = Object.keys(make[0]).map((way) => ({ Way: way, Time: summary(series(make, way)) }));
  return [
    table("Collections with a million live objects of two fields", pauses),
    table("Nanoseconds to make such an object and store it, reclamation included", costs),
  ];
}
