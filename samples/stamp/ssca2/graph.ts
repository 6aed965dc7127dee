import { commas } from "../../common/report.js";
import { sharedIntegers } from "../harness/buffers.js";
import type { Member } from "../harness/team.js";
import type { EdgeList } from "./edges.js";

const EDGES_BETWEEN_REPORTS = 2 ** 16;

/** Adjacency arrays, end to end. A node's edges fill the slots from `starts[node]` up to `starts[node + 1]`. */
export interface Graph {
  readonly starts: Int32Array;
  /** How many of each node's slots are filled so far. */
  readonly degrees: Int32Array;
  /** By slot. */
  readonly children: Int32Array;
  readonly weights: Int32Array;
}

export function emptyGraph({ nodeCount, sources }: EdgeList): Graph {
  return {
    starts: sharedIntegers(nodeCount + 1),
    degrees: sharedIntegers(nodeCount),
    children: sharedIntegers(sources.length),
    weights: sharedIntegers(sources.length),
  };
}

/** Gives each node as many slots as it has edges. Returns when all members have done so. */
export function allotSlots({ starts }: Graph, { nodeCount, sources }: EdgeList, member: Member): void {
  const [first, end] = member.share(sources.length);
  const tally = new Int32Array(nodeCount);
  for (let edge = first; edge < end; edge++) tally[sources[edge]]++;

  // The members take turns to make room for the edges that they have counted.
  for (let turn = 0; turn < member.teamSize; turn++) {
    if (turn === member.index) {
      for (let node = 0, total = 0; node < nodeCount; node++) {
        total += tally[node];
        starts[node + 1] += total;
      }
    }
    member.meet();
  }
}

/** Adds this member's share of the edges. */
export function addEdges(graph: Graph, { sources, targets, weights }: EdgeList, member: Member): void {
  const [first, end] = member.share(sources.length);
  for (let edge = first; edge < end; edge++) {
    addChild(graph, sources[edge], targets[edge], weights[edge]);
    if (edge % EDGES_BETWEEN_REPORTS === 0) reportProgress(member, edge - first, end - first);
  }
}

function addChild({ starts, degrees, children, weights }: Graph, node: number, child: number, weight: number): void {
  const start = starts[node];
  let slot: number;
  atomic {
    slot = start + degrees[node]++;
    children[slot] = child;
  }
  // The slot is now this thread's alone.
  weights[slot] = weight;
}

function reportProgress(member: Member, done: number, total: number): void {
  member.progress(() => `this thread has added ${commas(done)} of its ${commas(total)} edges`);
}
