// Judges the mesh by its coordinates alone, with none of the predicates that built it.
import { type Position, SIDE } from "./geometry.js";
import { type Segment, trianglesWithin, type Vertex } from "./mesh.js";

/** Allows for rounding, in degrees and in shares of the square's area. */
const TOLERANCE = 1e-7;

/** A copy of the mesh in which triangles and segments are lists of indices into `points`. */
interface Drawing {
  readonly points: Position[];
  readonly triangles: number[][];
  readonly segments: number[][];
}

function draw(boundary: Iterable<Segment>): Drawing {
  atomic {
    const indices = new Map<Vertex, number>();
    const indexOf = (vertex: Vertex): number => {
      if (!indices.has(vertex)) indices.set(vertex, indices.size);
      return indices.get(vertex)!;
    };
    const triangles = [...trianglesWithin(boundary)].map(({ a, b, c }) => [indexOf(a), indexOf(b), indexOf(c)]);
    const segments = [...boundary].map(({ from, to }) => [indexOf(from), indexOf(to)]);
    return { points: [...indices.keys()].map(({ x, y }) => ({ x, y })), triangles, segments };
  }
}

const show = ({ x, y }: Position): string => `(${x}, ${y})`;

/** In degrees, and negative if the three run clockwise. */
function angleAt(apex: Position, from: Position, to: Position): number {
  const [ux, uy, vx, vy] = [from.x - apex.x, from.y - apex.y, to.x - apex.x, to.y - apex.y];
  return (Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy) * 180) / Math.PI;
}

function isOnOutline(p: Position, q: Position): boolean {
  return (p.x === q.x && (p.x === 0 || p.x === SIDE)) || (p.y === q.y && (p.y === 0 || p.y === SIDE));
}

/** Returns the smallest angle, having checked that the triangles fit edge to edge in a Delaunay mesh. */
function checkEdges({ points, triangles, segments }: Drawing): number {
  const fail = (from: number, to: number, problem: string): never => {
    throw new Error(`The edge from ${show(points[from])} to ${show(points[to])} ${problem}`);
  };

  // For each directed edge, the angle that faces it from its left. Nothing faces a segment from outside.
  const facing = points.map(() => new Map<number, number>());
  const record = (from: number, to: number, angle: number): void => {
    if (facing[from].has(to)) fail(from, to, "has two elements on one side");
    facing[from].set(to, angle);
  };
  for (const [from, to] of segments) {
    if (!isOnOutline(points[from], points[to])) fail(from, to, "is a segment, but not on the square's outline");
    record(to, from, 0);
  }

  let smallest = Infinity;
  for (const corners of triangles) {
    for (let i = 0; i < 3; i++) {
      const [apex, from, to] = [corners[i], corners[(i + 1) % 3], corners[(i + 2) % 3]];
      const angle = angleAt(points[apex], points[from], points[to]);
      if (!(angle > 0)) fail(from, to, "belongs to a flat or inverted triangle");
      smallest = Math.min(smallest, angle);
      record(from, to, angle);
    }
  }

  facing.forEach((edges, from) => {
    for (const [to, angle] of edges) {
      const opposite = facing[to].get(from) ?? fail(from, to, "has nothing on one side");
      if (angle + opposite > 180 + TOLERANCE) fail(from, to, "is not Delaunay");
    }
  });
  return smallest;
}

/** Triangles that fit edge to edge cover the square a whole number of times. That number must be 1. */
function checkArea({ points, triangles }: Drawing): void {
  let area = 0;
  for (const corners of triangles) {
    const [a, b, c] = corners.map((corner) => points[corner]);
    area += ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
  }
  const share = area / SIDE ** 2;
  if (Math.abs(share - 1) > TOLERANCE) throw new Error(`The triangles cover ${share} times the square`);
}

export function verifyMesh(boundary: Iterable<Segment>, input: readonly Position[], minimumAngle: number): string {
  const drawing = draw(boundary);
  const smallest = checkEdges(drawing);
  checkArea(drawing);
  if (smallest < minimumAngle - TOLERANCE) throw new Error(`An angle of ${smallest} degrees remains`);

  const present = new Set(drawing.points.map(show));
  const lost = input.find((point) => !present.has(show(point)));
  if (lost !== undefined) throw new Error(`The point ${show(lost)} of the input is not in the mesh`);

  return (
    `${drawing.triangles.length} Delaunay triangles cover the square, with ${input.length} given points ` +
    `and ${drawing.points.length - input.length} new ones, and no angle under ${smallest.toFixed(2)} degrees`
  );
}
