import { SharedArray, SharedSet } from "ts-atomic";
import { commas } from "../../common/report.js";
import type { Member } from "../harness/team.js";
import { Pool, Segment } from "./chains.js";
import { Fingerprints } from "./fingerprints.js";
import type { Samples } from "./sampling.js";

/** What the threads build together. */
export interface Assembly {
  readonly seen: SharedSet<string>;
  /** One for each text in `seen`. */
  readonly segments: SharedArray<Segment>;
  /** One for each overlap, the longest first. */
  readonly pools: readonly Pool[];
  /** What the finished chains spell. */
  readonly sequences: SharedArray<string>;
}

export function emptyAssembly(segmentLength: number): Assembly {
  const pools = Array.from({ length: segmentLength - 1 }, (_, i) => new Pool(segmentLength - 1 - i));
  return { seen: new SharedSet(), segments: new SharedArray(), pools, sequences: new SharedArray() };
}

/** The first phase. */
export function removeDuplicates(
  { bytes, length, count }: Samples,
  { seen, segments }: Assembly,
  member: Member,
): void {
  const buffer = Buffer.from(bytes.buffer);
  const fresh: string[] = [];
  const [start, end] = member.share(count);
  for (let i = start; i < end; i++) {
    const text = buffer.toString("latin1", i * length, (i + 1) * length);
    atomic {
      if (!seen.has(text)) {
        seen.add(text);
        fresh.push(text);
      }
    }
    if (i % 4096 === 0) member.progress(() => `${commas(i)} of this thread's ${commas(end)} segments`);
  }
  atomic {
    for (const text of fresh) segments.push(new Segment(text));
  }
}

/** The second phase. All threads finish with one overlap before any tries a shorter one. */
export function matchSegments({ segments, pools, sequences }: Assembly, member: Member): void {
  const mine = segments
    .slice(...member.share(segments.length))
    .map((segment) => ({ segment, hashes: new Fingerprints(segment.text) }));
  let heads = mine;
  let tails = mine;
  for (const pool of pools) {
    const { overlap } = pool;
    heads = heads.filter(({ segment, hashes }) => pool.offer(segment, hashes.ofPrefix(overlap)));
    member.meet();
    tails = tails.filter(({ segment, hashes }) => !pool.extend(segment, hashes.ofSuffix(overlap)));
    member.meet();
    member.progress(() => `matched the overlaps of ${overlap}`);
  }
  for (const { segment } of heads) {
    if (segment.startsChain) sequences.push(segment.spell());
  }
}
