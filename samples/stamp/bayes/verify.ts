// Judges the network from its lists of parents and the raw records, without the adtree.
import type { Network } from "./network.js";
import type { Records } from "./records.js";
import { LEAST_GAIN } from "./score.js";

/** Allows for rounding, as a share of the score of the network with no edges. */
const TOLERANCE = 1e-9;

/** The sum of n log n over the numbers of records that agree on all these variables. */
function concentration(records: Records, variables: readonly number[]): number {
  const counts = new Int32Array(2 ** variables.length);
  for (let row = 0; row < records[0].length; row++) {
    counts[variables.reduce((setting, variable) => 2 * setting + records[variable][row], 0)]++;
  }
  return counts.reduce((sum, count) => (count === 0 ? sum : sum + count * Math.log(count)), 0);
}

function logLikelihood(records: Records, child: number, parents: readonly number[]): number {
  return concentration(records, [child, ...parents]) - concentration(records, parents);
}

/** Places each variable once its parents are placed, which never happens to those on a cycle. */
function checkAcyclic(families: readonly number[][]): void {
  const unplaced = new Set(families.keys());
  while (unplaced.size > 0) {
    const ready = [...unplaced].filter((child) => families[child].every((parent) => !unplaced.has(parent)));
    if (ready.length === 0) throw new Error(`There is a cycle among the variables ${[...unplaced].join(", ")}`);
    for (const child of ready) unplaced.delete(child);
  }
}

/** To have learned nothing is right only if no edge is worth its cost. */
function checkNothingToLearn(records: Records, edgeCost: number, slack: number): void {
  for (let child = 0; child < records.length; child++) {
    const alone = logLikelihood(records, child, []);
    for (let parent = 0; parent < child; parent++) {
      const gain = logLikelihood(records, child, [parent]) - alone - edgeCost;
      if (gain > slack) throw new Error(`No edge was learned, but one from ${parent} to ${child} gains ${gain}`);
    }
  }
}

export function verifyNetwork(network: Network, records: Records, edgeCost: number): string {
  const families = records.map((_, child) => network.parentsOf(child));
  checkAcyclic(families);
  const crowded = families.findIndex((parents) => parents.length > network.mostParents);
  if (crowded >= 0) throw new Error(`Variable ${crowded} has ${families[crowded].length} parents`);

  const edges = families.flat().length;
  let score = -edgeCost * edges;
  let emptyScore = 0;
  families.forEach((parents, child) => {
    score += logLikelihood(records, child, parents);
    emptyScore += logLikelihood(records, child, []);
  });

  const slack = LEAST_GAIN + TOLERANCE * Math.abs(emptyScore);
  if (!(Math.abs(score - network.score) <= slack)) throw new Error(`The score is ${score}, not ${network.score}`);
  if (edges === 0) checkNothingToLearn(records, edgeCost, slack);
  else if (score <= emptyScore) throw new Error(`The score is ${score}, but ${emptyScore} with no edges`);

  return `${edges} edges, with no cycle, take the score from ${emptyScore.toFixed(1)} to ${score.toFixed(1)}`;
}
