// The first kernel of SSCA2, which turns a list of edges into adjacency arrays. Each edge is added in a tiny
// transaction, and there are so many nodes that two threads seldom want the same one.
import { commas } from "../../common/report.js";
import type { Application, Flags } from "../harness/application.js";
import { type EdgeList, generateEdges } from "./edges.js";
import { addEdges, allotSlots, emptyGraph, type Graph } from "./graph.js";
import { checkGraph } from "./verification.js";

type Letter = "s" | "i" | "u" | "l" | "p";

interface State {
  readonly edges: EdgeList;
  readonly graph: Graph;
}

const MAX_SCALE = 22;

function checkFlags(flags: Flags<Letter>): void {
  for (const letter of ["s", "l", "p"] as const) {
    if (Number.isInteger(flags[letter]) && flags[letter] >= 1) continue;
    throw new RangeError(`-${letter} must be a whole number of at least 1, but is ${flags[letter]}.`);
  }
  for (const letter of ["i", "u"] as const) {
    if (flags[letter] >= 0 && flags[letter] <= 1) continue;
    throw new RangeError(`-${letter} must be a probability from 0 to 1, but is ${flags[letter]}.`);
  }
  if (flags.s > MAX_SCALE) throw new RangeError(`-s must be at most ${MAX_SCALE}, but is ${flags.s}.`);
}

export const application: Application<Letter, State> = {
  flags: {
    s: "the graph has 2 to this power nodes",
    i: "the probability of edges between cliques",
    u: "the probability that two linked nodes have edges in one direction only",
    l: "the longest path that SSCA2's later kernels follow; no effect, as STAMP runs only the first",
    p: "the most parallel edges",
  },

  inputs: {
    base: { s: 13, i: 1, u: 1, l: 3, p: 3 },
    "base+": { s: 14, i: 1, u: 1, l: 9, p: 9 },
    "base++": { s: 20, i: 1, u: 1, l: 3, p: 3 },
    test: { s: 11, i: 1, u: 1, l: 3, p: 3 },
    bench: { s: 17, i: 1, u: 1, l: 3, p: 3 },
  },

  prepare(flags, seed) {
    checkFlags(flags);
    const edges = generateEdges(
      { nodeCount: 2 ** flags.s, interCliqueChance: flags.i, oneWayChance: flags.u, maxParallelEdges: flags.p },
      seed,
    );
    return { edges, graph: emptyGraph(edges) };
  },

  work({ edges, graph }, member) {
    allotSlots(graph, edges, member);
    addEdges(graph, edges, member);
  },

  verify({ edges, graph }) {
    checkGraph(graph, edges);
    return `${commas(edges.nodeCount)} nodes have exactly their ${commas(edges.sources.length)} weighted edges`;
  },
};
