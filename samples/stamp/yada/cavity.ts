// Bowyer and Watson's way to add a vertex to a Delaunay mesh.
import { isLeftOf, type Position } from "./geometry.js";
import { type Element, Segment, Triangle, Vertex } from "./mesh.js";

interface Edge {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly outside: Element;
}

/** The region that a new point affects: the triangles whose circumcircles hold it. */
export class Cavity {
  private readonly triangles: Triangle[] = [];
  /** Anticlockwise. Around a segment, it is open where the segment lies. */
  private readonly rim: Edge[] = [];

  /** `origin` is a triangle whose circumcircle holds the point, or the segment on which it lies. */
  constructor(
    private readonly origin: Element,
    private readonly point: Position,
  ) {
    if (origin instanceof Segment) {
      this.absorb(origin.triangle, origin.to);
    } else {
      this.absorb(origin, origin.a);
      this.explore(origin, origin.c);
    }
  }

  /** A segment that the point is too near to, or beyond. */
  obstacle(): Segment | undefined {
    for (const { from, to, outside } of this.rim) {
      if (!(outside instanceof Segment)) continue;
      if (outside.isEncroachedBy(this.point) || !isLeftOf(this.point, from, to)) return outside;
    }
    return undefined;
  }

  /** Replaces the triangles by a fan around the point, and returns it. A segment at the origin becomes two. */
  retriangulate(): Triangle[] {
    const { origin } = this;
    origin.isRemoved = true;
    for (const triangle of this.triangles) triangle.isRemoved = true;

    const hub = new Vertex(this.point.x, this.point.y);
    const fan: Triangle[] = [];
    for (const { from, to, outside } of this.rim) {
      const triangle = new Triangle(from, to, hub);
      triangle.join(from, outside);
      if (fan.length > 0) triangle.join(hub, fan[fan.length - 1]);
      fan.push(triangle);
    }

    const first = fan[0];
    const last = fan[fan.length - 1];
    if (origin instanceof Segment) {
      first.join(hub, new Segment(hub, origin.to));
      last.join(origin.from, new Segment(origin.from, hub));
    } else {
      first.join(hub, last);
    }
    return fan;
  }

  /** Takes in a triangle, and looks across `side` and the next. A cavity surrounds no vertex, so none comes twice. */
  private absorb(triangle: Triangle, side: Vertex): void {
    this.triangles.push(triangle);
    this.explore(triangle, side);
    this.explore(triangle, triangle.cornerAfter(side));
  }

  private explore(inside: Triangle, side: Vertex): void {
    const outside = inside.neighbour(side);
    if (outside instanceof Triangle && outside.circumcircleHolds(this.point)) this.absorb(outside, side);
    else this.rim.push({ from: side, to: inside.cornerAfter(side), outside });
  }
}
