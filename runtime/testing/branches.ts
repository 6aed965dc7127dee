// Which departures from a run are worth a run of their own.
import { Kind, type Point, type Schedule } from "./scheduler/schedule.js";

/** A turn in which a thread only went back to sleep changes nothing, so what follows it is explored just once. */
export function branchesOf(schedule: Schedule, trace: readonly Point[], vainTurns: Iterable<number>): Point[] {
  // The scheduler is not told what a step touches, so it must not leave out any preemption by its own rule.
  const points = trace.map((point) => ({ ...point, kind: Kind.Switch }));
  for (const vain of vainTurns) {
    if (vain === schedule.at(-1)?.[0]) return points.slice(0, vain + 1);
    // The next point has the same choices, and must not make them cheaper.
    if (vain + 1 < points.length) points[vain + 1].free &= points[vain].free;
    points[vain].choices = 0;
  }
  return points;
}
