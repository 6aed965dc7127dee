// The mesh to be refined: the Delaunay triangulation of random points in a square.
import { SharedSet } from "ts-atomic";
import type { Random } from "../harness/random.js";
import { Cavity } from "./cavity.js";
import { isLeftOf, type Position, SIDE } from "./geometry.js";
import { Segment, Triangle, Vertex } from "./mesh.js";

export const CORNERS: readonly Position[] = [
  { x: 0, y: 0 },
  { x: SIDE, y: 0 },
  { x: SIDE, y: SIDE },
  { x: 0, y: SIDE },
];

/**
 * Distinct points strictly inside the square, in an order that is quick to triangulate: rounds of growing size keep
 * the cavities small, and a winding path through each round keeps the searches short.
 */
export function scatter(count: number, random: Random): Position[] {
  const coordinate = (): number => 1 + random.below(SIDE - 1);
  const points: Position[] = [];
  while (points.length < count) {
    const length = Math.min(count - points.length, 3 * points.length + 1);
    const round = Array.from({ length }, () => ({ x: coordinate(), y: coordinate() }));
    const rowHeight = SIDE / Math.sqrt(length);
    const distanceAlongPath = ({ x, y }: Position): number => {
      const row = Math.floor(y / rowHeight);
      return row * SIDE + (row % 2 === 0 ? x : SIDE - x);
    };
    for (const point of round.sort((p, q) => distanceAlongPath(p) - distanceAlongPath(q))) points.push(point);
  }
  return points;
}

/** Triangulates the square with these points in it, and returns its boundary. */
export function triangulate(points: readonly Position[]): SharedSet<Segment> {
  const [a, b, c, d] = CORNERS.map(({ x, y }) => new Vertex(x, y));
  const sides = [new Segment(a, b), new Segment(b, c), new Segment(c, d), new Segment(d, a)];
  const lower = new Triangle(a, b, c);
  const upper = new Triangle(c, d, a);
  lower.join(a, sides[0]);
  lower.join(b, sides[1]);
  upper.join(c, sides[2]);
  upper.join(d, sides[3]);
  lower.join(c, upper);

  let latest = lower;
  for (const point of points) {
    atomic {
      latest = new Cavity(locate(point, latest), point).retriangulate()[0];
    }
  }
  return new SharedSet(sides);
}

/** Walks towards the point, as far as a triangle that it affects. */
function locate(point: Position, start: Triangle): Triangle {
  let triangle = start;
  while (!triangle.circumcircleHolds(point)) {
    let side = triangle.a;
    while (!isLeftOf(point, triangle.cornerAfter(side), side)) side = triangle.cornerAfter(side);
    triangle = triangle.neighbour(side) as Triangle; // No point lies beyond a segment.
  }
  return triangle;
}
