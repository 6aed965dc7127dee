import { sharedFloats } from "../harness/buffers.js";
import type { Random } from "../harness/random.js";

/** The standard deviation of a point from its centre, in each dimension. Centres lie in the unit cube. */
const SPREAD = 0.1;

/** Coordinates are multiples of this. Their sums are then exact, whatever the order in which threads add them. */
const RESOLUTION = 2 ** -20;

export interface Points {
  readonly count: number;
  readonly dimensions: number;
  /** One point after another. */
  readonly coordinates: Float64Array;
}

/** Scatters `count` points about `centreCount` random centres. */
export function scatter(count: number, dimensions: number, centreCount: number, random: Random): Points {
  const centres = Float64Array.from({ length: centreCount * dimensions }, () => random.fraction());
  const coordinates = sharedFloats(count * dimensions);
  for (let point = 0; point < count; point++) {
    const centre = random.below(centreCount);
    for (let axis = 0; axis < dimensions; axis++) {
      const coordinate = centres[centre * dimensions + axis] + SPREAD * noise(random);
      coordinates[point * dimensions + axis] = Math.round(coordinate / RESOLUTION) * RESOLUTION;
    }
  }
  return { count, dimensions, coordinates };
}

/** Bell-shaped, with a mean of 0 and a standard deviation of 1. */
function noise(random: Random): number {
  return 2 * (random.fraction() + random.fraction() + random.fraction()) - 3;
}
