// The input: a directed, weighted multigraph made of cliques, with a few edges between them.
import { sharedIntegers } from "../harness/buffers.js";
import { Random } from "../harness/random.js";

export interface Shape {
  readonly nodeCount: number;
  /** The chance that a node is linked to its nearest candidate in another clique. It halves for each further one. */
  readonly interCliqueChance: number;
  /** The chance that a link has edges in one direction only. */
  readonly oneWayChance: number;
  readonly maxParallelEdges: number;
}

/** Edge `i` goes from `sources[i]` to `targets[i]`. Weights are from 1 to the number of nodes. */
export interface EdgeList {
  readonly nodeCount: number;
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly weights: Int32Array;
}

const MAX_EDGES = 2 ** 27;

/** Neither the numbers of the nodes nor the order of the edges gives the cliques away. */
export function generateEdges(shape: Shape, seed: number): EdgeList {
  // A shared buffer needs its size first, so the same edges are drawn twice.
  let count = 0;
  drawEdges(shape, new Random(seed), () => {
    if (++count > MAX_EDGES) throw new RangeError(`The graph would have over ${MAX_EDGES} edges. Lower -s or -p.`);
  });

  const { nodeCount } = shape;
  const random = new Random(seed + 1);
  const labels = random.shuffle(Array.from({ length: nodeCount }, (_, node) => node));
  const [sources, targets, weights] = [sharedIntegers(count), sharedIntegers(count), sharedIntegers(count)];
  let last = 0;
  drawEdges(shape, new Random(seed), (source, target) => {
    // Each edge takes a random place, and the one that was there goes to the end.
    const place = random.below(last + 1);
    sources[last] = sources[place];
    targets[last] = targets[place];
    sources[place] = labels[source];
    targets[place] = labels[target];
    weights[last++] = 1 + random.below(nodeCount);
  });
  return { nodeCount, sources, targets, weights };
}

function drawEdges(shape: Shape, random: Random, emit: (source: number, target: number) => void): void {
  const { nodeCount, interCliqueChance, oneWayChance, maxParallelEdges } = shape;
  const maxCliqueSize = Math.floor(Math.cbrt(nodeCount));

  function emitParallel(source: number, target: number): void {
    for (let left = 1 + random.below(maxParallelEdges); left > 0; left--) emit(source, target);
  }

  function link(a: number, b: number): void {
    const isOneWay = random.fraction() < oneWayChance;
    const isForward = random.fraction() < 0.5;
    if (isForward || !isOneWay) emitParallel(a, b);
    if (!isForward || !isOneWay) emitParallel(b, a);
  }

  for (let start = 0; start < nodeCount;) {
    const end = Math.min(start + 1 + random.below(maxCliqueSize), nodeCount);
    for (let node = start; node < end; node++) {
      for (let other = node + 1; other < end; other++) link(node, other);

      // Each candidate is twice as far round the ring of nodes as the one before.
      let chance = interCliqueChance;
      for (let distance = end - start; distance < nodeCount; distance *= 2, chance /= 2) {
        const other = (node + distance) % nodeCount;
        if ((other < start || other >= end) && random.fraction() < chance) link(node, other);
      }
    }
    start = end;
  }
}
