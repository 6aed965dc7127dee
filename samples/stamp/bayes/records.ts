// The observed data: samples from a random Bayesian network.
import type { Random } from "../harness/random.js";

/** A column for each variable, with a 0 or a 1 for each record. It never changes, so each thread has a copy. */
export type Records = readonly Uint8Array[];

/** Each variable has `candidates` tries at gaining a parent, each of which succeeds with the given `chance`. */
export function sampleRecords(
  variables: number,
  count: number,
  candidates: number,
  chance: number,
  random: Random,
): Records {
  // Parents come from the columns made so far, which rules out cycles.
  const columns: Uint8Array[] = [];
  while (columns.length < variables) {
    const parents = random
      .shuffle([...columns])
      .slice(0, candidates)
      .filter(() => random.fraction() < chance);
    columns.push(sampleColumn(parents, count, random));
  }
  return random.shuffle(columns);
}

function sampleColumn(parents: Records, count: number, random: Random): Uint8Array {
  // The chance of a 1, for each setting of the parents.
  const chances = Array.from({ length: 2 ** parents.length }, () => random.fraction());
  const column = new Uint8Array(count);
  for (let row = 0; row < count; row++) {
    let setting = 0;
    for (const parent of parents) setting = 2 * setting + parent[row];
    column[row] = random.fraction() < chances[setting] ? 1 : 0;
  }
  return column;
}
