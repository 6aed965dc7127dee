import assert from "node:assert/strict";
import { type Clustering, MAX_ROUNDS } from "./clustering.js";
import type { Points } from "./points.js";

interface Answer {
  readonly centres: number[][];
  readonly memberships: Int32Array;
  readonly rounds: number;
}

/** Throws unless a sequential run gives the same clustering. The sums are exact, so no tolerance is needed. */
export function checkClustering(clustering: Clustering, points: Points, threshold: number): void {
  const { k, centres, memberships, convergence } = clustering;
  const expected = clusterSequentially(points, k, threshold);

  const wrongCoordinate = expected.centres.flat().findIndex((coordinate, i) => coordinate !== centres[i]);
  assert(wrongCoordinate < 0, `centre ${Math.floor(wrongCoordinate / points.dimensions)} of ${k} is misplaced`);
  const wrongPoint = expected.memberships.findIndex((cluster, point) => cluster !== memberships[point]);
  assert(wrongPoint < 0, `point ${wrongPoint} is in the wrong one of ${k} clusters`);
  assert(convergence.rounds === expected.rounds, `it took ${convergence.rounds} rounds, not ${expected.rounds}`);
}

function clusterSequentially({ count, dimensions, coordinates }: Points, k: number, threshold: number): Answer {
  let centres = Array.from({ length: k }, (_, i) => [...coordinates.subarray(i * dimensions, (i + 1) * dimensions)]);
  const memberships = new Int32Array(count).fill(-1);
  for (let rounds = 1; ; rounds++) {
    const clusters = centres.map(() => ({ size: 0, sum: new Float64Array(dimensions) }));
    let moves = 0;
    for (let point = 0; point < count; point++) {
      const nearest = indexOfNearest(centres, coordinates, point * dimensions);
      if (memberships[point] !== nearest) moves++;
      memberships[point] = nearest;
      const cluster = clusters[nearest];
      cluster.size++;
      for (let axis = 0; axis < dimensions; axis++) cluster.sum[axis] += coordinates[point * dimensions + axis];
    }
    centres = clusters.map(({ size, sum }, i) => (size === 0 ? centres[i] : Array.from(sum, (total) => total / size)));
    if (moves <= threshold * count || rounds === MAX_ROUNDS) return { centres, memberships, rounds };
  }
}

/** Of centres that are equally near to the point at `offset`, the first wins. */
function indexOfNearest(centres: number[][], coordinates: Float64Array, offset: number): number {
  let nearest = 0;
  let least = Infinity;
  for (let i = 0; i < centres.length; i++) {
    const centre = centres[i];
    let total = 0;
    for (let axis = 0; axis < centre.length && total < least; axis++) {
      const gap = coordinates[offset + axis] - centre[axis];
      total += gap * gap;
    }
    if (total >= least) continue;
    least = total;
    nearest = i;
  }
  return nearest;
}
