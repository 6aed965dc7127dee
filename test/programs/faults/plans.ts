// Random deaths, from a seed. The moment that a kill lands depends on the machine too.
import type { Plan, Way } from "./killing.js";
import { WORKLOADS } from "./world.js";

export type Random = () => number;

export function seeded(seed: number): Random {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32;
  };
}

/** Those that cost more time come up less often. */
const SHARES: Record<Way, number> = {
  terminate: 76,
  "spawn's terminate": 5,
  "its parent's death": 3,
  "piscina abort": 3,
  "process.exit": 7,
  "uncaught error": 4,
  "memory limit": 2,
};
const WAYS = Object.entries(SHARES).flatMap(([way, share]) => Array<Way>(share).fill(way as Way));

/** Only Linux tells a thread that another has ended. Elsewhere the parent has to get back to its event loop. */
export const mayBlockParent = process.platform === "linux";

export function randomPlan(random: Random, way = WAYS[Math.floor(random() * WAYS.length)]): Plan {
  const workload = WORKLOADS[Math.floor(random() * WORKLOADS.length)];
  // That terminate() needs the parent's event loop, and the victim works on until then.
  const isParentBlocked = random() < 0.4 && mayBlockParent && way !== "spawn's terminate";
  const plan = { way, workload, isParentBlocked, hasBystander: random() < 0.2 };
  if (way === "process.exit" || way === "uncaught error" || way === "memory limit") {
    const fuse = workload === "waiting" ? 0 : Math.floor(random() * 8);
    return { ...plan, halfway: { fuse, holdsLock: random() < 0.7 } };
  }
  // A few run for long enough to be optimised, which changes where a thread can be stopped.
  const worksMs = random() * (random() < 0.04 ? 80 : 4);
  if (workload === "allocation" && random() < 0.6) return { ...plan, worksMs, aim: "collection" };
  return random() < 0.4 ? { ...plan, worksMs } : { ...plan, worksMs, aim: "commit" };
}
