// Puts a gene back together from overlapping segments of it, many of which are duplicates.
import assert from "node:assert/strict";
import { commas } from "../../common/report.js";
import type { Application, Flags } from "../harness/application.js";
import { Random } from "../harness/random.js";
import { coveringStarts, longestGene, randomGene, randomStarts, sample, type Samples } from "./sampling.js";
import { type Assembly, emptyAssembly, matchSegments, removeDuplicates } from "./sequencer.js";

type Letter = "g" | "s" | "n";

interface State {
  readonly samples: Samples;
  readonly assembly: Assembly;
  /** Only `verify` looks at this. */
  readonly answer: { readonly gene: string; readonly distinctSegments: number };
}

const MOST_SAMPLED_BYTES = 2 ** 31 - 1;

function validate(flags: Flags<Letter>): void {
  for (const letter of ["g", "s", "n"] as const) {
    const value = flags[letter];
    if (!Number.isInteger(value) || value < 1) throw new RangeError(`-${letter} must be a whole number above 0`);
  }
  const { g, s, n } = flags;
  if (s < 5) throw new RangeError("-s must be at least 5");
  if (s > g) throw new RangeError("-s must not be above -g: a segment is part of the gene");
  if (g > longestGene(s)) {
    throw new RangeError(
      `-g must be at most ${longestGene(s)}, or segments of ${s} could fit together in several ways`,
    );
  }
  if (n * s > MOST_SAMPLED_BYTES) throw new RangeError("-n times -s must be under 2^31");
  const fewest = coveringStarts(g, s).length;
  if (n < fewest) throw new RangeError(`-n must be at least ${fewest}, to cover the gene`);
}

export const application: Application<Letter, State> = {
  flags: {
    g: "nucleotides in the gene",
    s: "nucleotides in a segment",
    n: "segments",
  },

  inputs: {
    base: { g: 256, s: 16, n: 16_384 },
    "base+": { g: 512, s: 32, n: 32_768 },
    "base++": { g: 16_384, s: 64, n: 16_777_216 },
    test: { g: 1024, s: 16, n: 2048 },
    bench: { g: 16_384, s: 64, n: 1_048_576 },
  },

  prepare(flags, seed) {
    validate(flags);
    const random = new Random(seed);
    const gene = randomGene(flags.g, flags.s, random);
    const starts = randomStarts(flags.g, flags.s, flags.n, random);
    return {
      samples: sample(gene, starts, flags.s),
      assembly: emptyAssembly(flags.s),
      answer: { gene, distinctSegments: new Set(starts).size },
    };
  },

  work({ samples, assembly }, member) {
    removeDuplicates(samples, assembly, member);
    member.meet();
    matchSegments(assembly, member);
  },

  verify({ assembly: { segments, sequences }, answer: { gene, distinctSegments } }) {
    assert.equal(segments.length, distinctSegments, `Kept ${segments.length} segments of ${distinctSegments} distinct`);
    assert.equal(sequences.length, 1, `The gene is in ${sequences.length} pieces`);
    assert.ok(sequences[0] === gene, "The sequence differs from the gene");
    return `${commas(distinctSegments)} distinct segments spell the original ${commas(gene.length)} nucleotides`;
  },
};
