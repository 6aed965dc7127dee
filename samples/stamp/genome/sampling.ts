import { sharedBytes } from "../harness/buffers.js";
import type { Random } from "../harness/random.js";

const NUCLEOTIDES = "ACGT";

/** Stretches of the gene, all of one length, end to end with a byte for each nucleotide. */
export interface Samples {
  readonly bytes: Uint8Array;
  readonly length: number;
  readonly count: number;
}

/**
 * Neighbouring segments overlap by at least this much, and nothing so long occurs twice in the gene. The longest
 * overlap is then always the true one, so the segments have just one best assembly.
 */
const sureOverlap = (segmentLength: number): number => Math.ceil(segmentLength / 2);

/** A gene may use a quarter of the possible stretches, which makes one without repeats easy to find. */
export const longestGene = (segmentLength: number): number => NUCLEOTIDES.length ** (sureOverlap(segmentLength) - 1);

export function randomGene(length: number, segmentLength: number, random: Random): string {
  const unique = sureOverlap(segmentLength);
  const gene: string[] = [];
  const seen = new Set<string>();
  let recent = "";
  while (gene.length < length) {
    const next = random.shuffle([...NUCLEOTIDES]).find((nucleotide) => !seen.has(recent + nucleotide));
    if (next === undefined) return randomGene(length, segmentLength, random);
    gene.push(next);
    seen.add(recent + next);
    recent = (recent + next).slice(1 - unique);
  }
  return gene.join("");
}

/** The starts of the fewest segments that cover the gene with sure overlaps. */
export function coveringStarts(geneLength: number, segmentLength: number): number[] {
  const last = geneLength - segmentLength;
  const starts = [last];
  for (let start = 0; start < last; start += segmentLength - sureOverlap(segmentLength)) starts.push(start);
  return starts;
}

/** Enough starts to cover the gene, and the rest anywhere. */
export function randomStarts(geneLength: number, segmentLength: number, count: number, random: Random): number[] {
  const starts = coveringStarts(geneLength, segmentLength);
  while (starts.length < count) starts.push(random.below(geneLength - segmentLength + 1));
  return random.shuffle(starts);
}

export function sample(gene: string, starts: readonly number[], length: number): Samples {
  const source = new TextEncoder().encode(gene);
  const bytes = sharedBytes(starts.length * length);
  starts.forEach((start, i) => bytes.set(source.subarray(start, start + length), i * length));
  return { bytes, length, count: starts.length };
}
