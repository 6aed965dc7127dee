import type { EdgeList } from "./edges.js";
import type { Graph } from "./graph.js";

/** Throws unless each node has exactly the edges that the list gives it, in any order. */
export function checkGraph(graph: Graph, { nodeCount, sources, targets, weights }: EdgeList): void {
  // One number for both, so that a node's edges are quick to sort.
  const keyOf = (child: number, weight: number): number => child * (nodeCount + 1) + weight;

  const degrees = new Int32Array(nodeCount);
  for (let edge = 0; edge < sources.length; edge++) degrees[sources[edge]]++;
  for (let node = 0, start = 0; node < nodeCount; start += degrees[node++]) {
    if (graph.degrees[node] !== degrees[node]) {
      throw new Error(`Node ${node} has ${graph.degrees[node]} edges, but should have ${degrees[node]}`);
    }
    if (graph.starts[node] !== start || graph.starts[node + 1] !== start + degrees[node]) {
      throw new Error(`Node ${node} has the wrong slots`);
    }
  }

  const expected = new Float64Array(sources.length);
  const nextSlots = graph.starts.slice();
  for (let edge = 0; edge < sources.length; edge++) {
    expected[nextSlots[sources[edge]]++] = keyOf(targets[edge], weights[edge]);
  }

  for (let node = 0; node < nodeCount; node++) {
    const start = graph.starts[node];
    const wanted = expected.subarray(start, start + degrees[node]).sort();
    const found = wanted.map((_, i) => keyOf(graph.children[start + i], graph.weights[start + i])).sort();
    if (found.some((key, i) => key !== wanted[i])) throw new Error(`Node ${node} has the wrong children or weights`);
  }
}
