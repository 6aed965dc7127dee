// K-means clustering. Threads find the nearest centres for their own points, and add each point to its cluster in a
// short transaction. The fewer the clusters, the more often two threads want the same one.
import { commas } from "../../common/report.js";
import type { Application, Flags } from "../harness/application.js";
import { Random } from "../harness/random.js";
import { type Clustering, converge, startClustering } from "./clustering.js";
import { type Points, scatter } from "./points.js";
import { checkClustering } from "./verification.js";

type Letter = "m" | "n" | "t" | "p" | "d" | "c";

interface State {
  readonly points: Points;
  readonly threshold: number;
  /** One for each number of clusters. */
  readonly clusterings: readonly Clustering[];
}

const MAX_COORDINATES = 2 ** 28;

function checkFlags(flags: Flags<Letter>): void {
  for (const letter of ["m", "n", "p", "d", "c"] as const) {
    if (Number.isInteger(flags[letter]) && flags[letter] >= 1) continue;
    throw new RangeError(`-${letter} must be a whole number of at least 1, but is ${flags[letter]}.`);
  }
  const { m, n, t, p, d, c } = flags;
  if (n > m) throw new RangeError(`The fewest clusters, -n${n}, cannot be more than the most, -m${m}.`);
  if (m > p) throw new RangeError(`-p${p} gives too few points for -m${m} clusters.`);
  if (c > p) throw new RangeError(`-p${p} gives too few points for -c${c} centres.`);
  if (!(t >= 0 && t <= 1)) throw new RangeError(`-t must be a fraction from 0 to 1, but is ${t}.`);
  if (p * d > MAX_COORDINATES) throw new RangeError(`-p times -d must be at most ${commas(MAX_COORDINATES)}.`);
}

export const application: Application<Letter, State> = {
  flags: {
    m: "the most clusters to try",
    n: "the fewest clusters to try",
    t: "stop once at most this fraction of the points change cluster in a round",
    p: "points",
    d: "dimensions",
    c: "centres about which the points are generated",
  },

  inputs: {
    high: { m: 15, n: 15, t: 0.05, p: 2048, d: 16, c: 16 },
    low: { m: 40, n: 40, t: 0.05, p: 2048, d: 16, c: 16 },
    "high+": { m: 15, n: 15, t: 0.05, p: 16384, d: 24, c: 16 },
    "low+": { m: 40, n: 40, t: 0.05, p: 16384, d: 24, c: 16 },
    "high++": { m: 15, n: 15, t: 0.00001, p: 65536, d: 32, c: 16 },
    "low++": { m: 40, n: 40, t: 0.00001, p: 65536, d: 32, c: 16 },
    test: { m: 5, n: 4, t: 0.05, p: 2048, d: 4, c: 4 },
    "bench-high": { m: 15, n: 15, t: 0.05, p: 262_144, d: 16, c: 16 },
    "bench-low": { m: 40, n: 40, t: 0.05, p: 98_304, d: 16, c: 16 },
  },

  prepare(flags, seed) {
    checkFlags(flags);
    const { m: most, n: fewest } = flags;
    const points = scatter(flags.p, flags.d, flags.c, new Random(seed));
    const clusterings = Array.from({ length: most - fewest + 1 }, (_, i) => startClustering(points, fewest + i));
    return { points, threshold: flags.t, clusterings };
  },

  work({ points, threshold, clusterings }, member) {
    for (const clustering of clusterings) converge(clustering, points, threshold, member);
  },

  verify({ points, threshold, clusterings }) {
    for (const clustering of clusterings) checkClustering(clustering, points, threshold);
    const runs = clusterings.map(({ k, convergence }) => `${k} clusters after ${convergence.rounds} rounds`);
    return `${commas(points.count)} points form the same ${runs.join(" and ")} as in a sequential run`;
  },
};
