// Starts the slowest files first, so that the run does not end with one core at work. Vitest would go by the size of
// each file until it has timed them, and these are among the smallest.
import { basename } from "node:path";
import { BaseSequencer } from "vitest/node";

const SLOWEST =
  "model differential reclamation samples recipes transactions testing waiting async-ordinary package faults docs".split(
    " ",
  );

function rankOf({ moduleId }) {
  const index = SLOWEST.indexOf(basename(moduleId, ".test.js"));
  return index === -1 ? SLOWEST.length : index;
}

export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}
