// Ruppert's algorithm: split every encroached segment at its midpoint, and every skinny triangle at its circumcentre.
import { atomic, shared, SharedPriorityQueue, type SharedSet } from "ts-atomic";
import { Cavity } from "./cavity.js";
import { type Position, smallestAngle } from "./geometry.js";
import { type Element, Segment, type Triangle, trianglesWithin } from "./mesh.js";

/** An element that must be split. */
export interface Flaw {
  readonly element: Element;
  /** Segments come first, and then triangles by their smallest angle. */
  readonly priority: number;
}

const BEFORE_ANY_TRIANGLE = -1;

@shared
export class Refinement {
  private readonly queue = new SharedPriorityQueue<Element>();

  constructor(
    readonly boundary: SharedSet<Segment>,
    readonly minimumAngle: number,
  ) {}

  get backlog(): number {
    return this.queue.size;
  }

  @atomic
  survey(): Flaw[] {
    return this.flawsOf(trianglesWithin(this.boundary));
  }

  @atomic
  take(): Element | undefined {
    return this.queue.tryTake();
  }

  @atomic
  schedule(flaws: readonly Flaw[]): void {
    for (const { element, priority } of flaws) this.queue.put(element, priority);
  }

  /** Splits an element at its centre, unless it has gone since it was queued. Returns the flaws that result. */
  @atomic
  refine(element: Element, centre: Position): Flaw[] {
    if (element.isRemoved) return [];
    if (element instanceof Segment) return this.flawsOf(this.split(element, centre));

    const cavity = new Cavity(element, centre);
    const obstacle = cavity.obstacle();
    if (obstacle === undefined) return this.flawsOf(cavity.retriangulate());

    // The segment is split instead. If the triangle survives that, it needs another turn.
    const fan = this.split(obstacle, obstacle.centre());
    return this.flawsOf(element.isRemoved ? fan : [...fan, element]);
  }

  private split(segment: Segment, centre: Position): Triangle[] {
    const fan = new Cavity(segment, centre).retriangulate();
    this.boundary.delete(segment);
    // The two halves are among these, and the set has the others already.
    for (const piece of fan.flatMap((triangle) => triangle.segments())) this.boundary.add(piece);
    return fan;
  }

  private flawsOf(triangles: Iterable<Triangle>): Flaw[] {
    const flaws: Flaw[] = [];
    for (const triangle of triangles) {
      const angle = smallestAngle(triangle.a, triangle.b, triangle.c);
      if (angle < this.minimumAngle) flaws.push({ element: triangle, priority: angle });
      for (const segment of triangle.segments()) {
        if (segment.isEncroached()) flaws.push({ element: segment, priority: BEFORE_ANY_TRIANGLE });
      }
    }
    return flaws;
  }
}
