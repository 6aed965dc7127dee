// yada refines a Delaunay mesh until no triangle is skinny. Its transactions are long, and collide now and then.
import type { Application } from "../harness/application.js";
import { Random } from "../harness/random.js";
import type { Position } from "./geometry.js";
import { CORNERS, scatter, triangulate } from "./input.js";
import { Refinement } from "./refinement.js";
import { verifyMesh } from "./verify.js";

/** Ruppert's algorithm is proven to end for up to 20.7 degrees, and in practice does for a little over 30. */
const LARGEST_ANGLE = 30;
const STEPS_PER_REPORT = 1024;

interface State {
  readonly points: readonly Position[];
  readonly refinement: Refinement;
}

export const application: Application<"a" | "n", State> = {
  flags: {
    a: "the smallest angle allowed, in degrees",
    n: "points in the input mesh, which has 2n - 2 triangles and segments",
  },

  inputs: {
    base: { a: 20, n: 633 },
    "base+": { a: 10, n: 10_000 },
    "base++": { a: 15, n: 1_000_000 },
    test: { a: 20, n: 100 },
    bench: { a: 20, n: 40_000 },
  },

  prepare({ a, n }, seed) {
    if (!(a > 0 && a <= LARGEST_ANGLE)) throw new RangeError(`-a must be above 0 and at most ${LARGEST_ANGLE}`);
    if (!Number.isInteger(n) || n < CORNERS.length) {
      throw new RangeError(`-n must be a whole number, at least ${CORNERS.length} for the corners of the square`);
    }
    const inner = scatter(n - CORNERS.length, new Random(seed));
    const refinement = new Refinement(triangulate(inner), a);
    refinement.schedule(refinement.survey());
    return { points: [...CORNERS, ...inner], refinement };
  },

  work({ refinement }, member) {
    // A thread may leave while another is still busy: that one will find whatever it adds to the queue.
    for (let step = 1; ; step++) {
      const element = refinement.take();
      if (element === undefined) return;
      const flaws = refinement.refine(element, element.centre());
      if (flaws.length > 0) refinement.schedule(flaws);
      if (step % STEPS_PER_REPORT === 0) member.progress(() => `${refinement.backlog} elements are in the queue`);
    }
  },

  verify: ({ points, refinement }) => verifyMesh(refinement.boundary, points, refinement.minimumAngle),
};
