import { shared } from "ts-atomic";
import { sharedFloats, sharedIntegers } from "../harness/buffers.js";
import type { Member } from "../harness/team.js";
import type { Points } from "./points.js";

export const MAX_ROUNDS = 500;
const NO_CLUSTER = -1;

@shared
export class Convergence {
  rounds = 0;
  /** How many points have changed cluster in this round. */
  moves = 0;
  isReached = false;
}

/** A division of the points into `k` clusters. */
export interface Clustering {
  readonly k: number;
  /** Laid out as the points are. They change only between rounds. */
  readonly centres: Float64Array;
  /** The cluster of each point. Only the thread whose share has the point touches it. */
  readonly memberships: Int32Array;
  /** The sum and the number of the points that have joined each cluster in this round. Threads contend for these. */
  readonly sums: Float64Array;
  readonly sizes: Int32Array;
  readonly convergence: Convergence;
}

/** The points are in random order, so the first `k` serve as the first centres. */
export function startClustering({ count, dimensions, coordinates }: Points, k: number): Clustering {
  const centres = sharedFloats(k * dimensions);
  centres.set(coordinates.subarray(0, centres.length));
  return {
    k,
    centres,
    memberships: sharedIntegers(count).fill(NO_CLUSTER),
    sums: sharedFloats(k * dimensions),
    sizes: sharedIntegers(k),
    convergence: new Convergence(),
  };
}

/** Runs rounds until at most the fraction `threshold` of the points change cluster in one. */
export function converge(clustering: Clustering, points: Points, threshold: number, member: Member): void {
  const { k, convergence } = clustering;
  while (!convergence.isReached) {
    const moves = assignShare(clustering, points, member);
    atomic {
      convergence.moves += moves;
    }
    member.meet();

    if (member.index === 0) {
      member.progress(() => `${k} clusters, round ${convergence.rounds + 1}: ${convergence.moves} points moved`);
      moveCentres(clustering, points.dimensions);
      convergence.rounds++;
      convergence.isReached = convergence.moves <= threshold * points.count || convergence.rounds === MAX_ROUNDS;
      convergence.moves = 0;
    }
    member.meet();
  }
}

/** Adds each of this member's points to the nearest cluster, and returns how many were in another before. */
function assignShare(clustering: Clustering, points: Points, member: Member): number {
  const { memberships, sums, sizes } = clustering;
  const { dimensions, coordinates } = points;
  const [start, end] = member.share(points.count);
  let moves = 0;
  for (let point = start; point < end; point++) {
    const cluster = nearestCluster(clustering, points, point);
    if (cluster !== memberships[point]) moves++;
    memberships[point] = cluster;

    atomic {
      sizes[cluster]++;
      for (let axis = 0; axis < dimensions; axis++) {
        sums[cluster * dimensions + axis] += coordinates[point * dimensions + axis];
      }
    }
  }
  return moves;
}

function nearestCluster({ k, centres }: Clustering, { dimensions, coordinates }: Points, point: number): number {
  let nearest = 0;
  let least = Infinity;
  for (let cluster = 0; cluster < k; cluster++) {
    let squaredDistance = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const gap = coordinates[point * dimensions + axis] - centres[cluster * dimensions + axis];
      squaredDistance += gap * gap;
    }
    if (squaredDistance < least) {
      least = squaredDistance;
      nearest = cluster;
    }
  }
  return nearest;
}

/** Moves each centre to the mean of its points, if it has any, and empties the clusters for the next round. */
function moveCentres({ k, centres, sums, sizes }: Clustering, dimensions: number): void {
  for (let cluster = 0; cluster < k; cluster++) {
    if (sizes[cluster] === 0) continue;
    for (let i = cluster * dimensions; i < (cluster + 1) * dimensions; i++) centres[i] = sums[i] / sizes[cluster];
  }
  sums.fill(0);
  sizes.fill(0);
}
