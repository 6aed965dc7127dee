// The places that the latest commits wrote, in a ring that the clock indexes: a commit takes a tick for each entry.
// It lets a fast attempt see that the commits since its snapshot have missed what it read.
import { Clock } from "../descriptor.js";
import { Limit, Word } from "../memory/layout.js";

/** Entries that are no cell. */
export const enum Written {
  /** Anything at all may have changed. */
  Everything = -1,
  Nothing = 0,
  /** Some bytes of a user's buffer. A read of any buffer is noted as a read of this place. */
  Buffer = 1,
}

/** The word for an entry of the commit that begins at `time`. */
export const trailAt = (time: number, index: number): number =>
  Word.Trail + (((time >> 1) + index) & (Limit.TrailEntries - 1));

export const timeAfter = (time: number, entries: number): number => (time + entries * 2) & Clock.Mask;

export const ticksBetween = (earlier: number, later: number): number => ((later - earlier) & Clock.Mask) >> 1;

/** Whether the entries since `time` are intact, when the next commit may have begun to write its own. */
export const reachesBack = (time: number, now: number): boolean =>
  ticksBetween(time, now) <= Limit.TrailEntries - Limit.TrailEntriesPerCommit;
