// The mesh is a graph of triangles, with segments all round it. An element never moves: it is removed and replaced.
import { shared } from "ts-atomic";
import { circumcentre, isInCircumcircle, isInDiametralCircle, midpoint, type Position } from "./geometry.js";

export type Element = Triangle | Segment;

@shared
export class Vertex implements Position {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
}

/** Its corners run anticlockwise, and each side goes by the corner at which it starts. */
@shared
export class Triangle {
  isRemoved = false;
  private acrossAB!: Element;
  private acrossBC!: Element;
  private acrossCA!: Element;

  constructor(
    readonly a: Vertex,
    readonly b: Vertex,
    readonly c: Vertex,
  ) {}

  centre(): Position {
    return circumcentre(this.a, this.b, this.c);
  }

  circumcircleHolds(point: Position): boolean {
    return isInCircumcircle(point, this.a, this.b, this.c);
  }

  cornerAfter(corner: Vertex): Vertex {
    return corner === this.a ? this.b : corner === this.b ? this.c : this.a;
  }

  neighbour(side: Vertex): Element {
    return side === this.a ? this.acrossAB : side === this.b ? this.acrossBC : this.acrossCA;
  }

  /** Those of its sides that lie on the boundary. */
  segments(): Segment[] {
    return [this.acrossAB, this.acrossBC, this.acrossCA].filter((neighbour) => neighbour instanceof Segment);
  }

  /** Makes the two each other's neighbours. */
  join(side: Vertex, other: Element): void {
    this.setNeighbour(side, other);
    if (other instanceof Segment) other.triangle = this;
    else other.setNeighbour(this.cornerAfter(side), this);
  }

  private setNeighbour(side: Vertex, other: Element): void {
    if (side === this.a) this.acrossAB = other;
    else if (side === this.b) this.acrossBC = other;
    else this.acrossCA = other;
  }
}

/** A piece of the boundary, with the mesh on its left. */
@shared
export class Segment {
  isRemoved = false;
  triangle!: Triangle;

  constructor(
    readonly from: Vertex,
    readonly to: Vertex,
  ) {}

  centre(): Position {
    return midpoint(this.from, this.to);
  }

  isEncroachedBy(point: Position): boolean {
    return isInDiametralCircle(point, this.from, this.to);
  }

  /** In a Delaunay mesh, if any vertex encroaches then the one that faces the segment does. */
  isEncroached(): boolean {
    return this.isEncroachedBy(this.triangle.cornerAfter(this.to));
  }
}

/** All the triangles that can be reached from the boundary. */
export function trianglesWithin(boundary: Iterable<Segment>): Set<Triangle> {
  const found = new Set<Triangle>();
  for (const segment of boundary) found.add(segment.triangle);
  for (const triangle of found) {
    for (const side of [triangle.a, triangle.b, triangle.c]) {
      const neighbour = triangle.neighbour(side);
      if (neighbour instanceof Triangle) found.add(neighbour);
    }
  }
  return found;
}
