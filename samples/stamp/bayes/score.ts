// A network's score is the log-likelihood of the records, less a cost for each edge. It is a sum over the variables.
import { type AdTree, contingencyTable } from "./adtree.js";

/** A smaller gain may be mere rounding, by which an edge could be turned round for ever. */
export const LEAST_GAIN = 1e-6;

export interface Scoring {
  readonly tree: AdTree;
  readonly edgeCost: number;
}

/** One variable's part of the score, if it had these parents. */
export function localScore({ tree, edgeCost }: Scoring, child: number, parents: readonly number[]): number {
  const family = [...parents, child].sort((a, b) => a - b);
  const counts = contingencyTable(tree, family);
  const childBit = 1 << (family.length - 1 - family.indexOf(child));
  let logLikelihood = 0;
  for (let setting = 0; setting < counts.length; setting++) {
    const count = counts[setting];
    if (count > 0) logLikelihood += count * Math.log(count / (count + counts[setting ^ childBit]));
  }
  return logLikelihood - edgeCost * parents.length;
}
