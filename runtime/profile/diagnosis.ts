// Why an attempt has lost. Of the places that it read and that have been written since, the first one is named.
import type { Reason } from "../contract/profile.js";
import { Clock, tx } from "../descriptor.js";
import { pause, SPINNING_ROUNDS } from "../engines/backoff.js";
import { bufferReads, regionAt } from "../engines/buffer-logs.js";
import type { SoftwareEngine } from "../engines/engine.js";
import type { Log } from "../engines/logs.js";
import { anyCommitting, orecOf } from "../engines/orecs.js";
import { reads, writes } from "../engines/redo.js";
import { Region } from "../engines/region.js";
import { mayHaveRead } from "../engines/signature.js";
import { tl2 } from "../engines/tl2.js";
import { reachesBack, ticksBetween, timeAfter, trailAt, Written } from "../engines/trail.js";
import type { Location } from "../footprint/locations.js";
import { cells, words } from "../memory/heap.js";
import { Orec } from "../memory/layout.js";
import { fencedClock } from "../memory/ordering.js";
import { authorOf, changerOf, changerOfWord, holderAt, neighbourOf } from "./authors.js";
import { type BlockId, NOBODY } from "./blocks.js";
import { areAllNoted, cellsRead, hasReadBuffers, type WordRead, wordsRead } from "./fast-reads.js";
import { changerOfLocation, nameOfLocation } from "./ordinary.js";
import { type Spot, spotOf } from "./shared-names.js";

export interface Finding {
  readonly reason: Reason;
  readonly rival: BlockId;
  /** A place in the heap, a word of a buffer, or the name of something else. */
  readonly data?: Spot | { readonly region: Region; readonly at: number } | string;
}

const isChanged = ({ region, at, mask, bits }: WordRead): boolean => ((region.read(at) ^ bits) & mask) !== 0;

function inBuffer(word: WordRead | undefined, snapshot: number): Finding | undefined {
  return word && { reason: "write", rival: changerOfWord(word.region, word.at, snapshot), data: word };
}

/** The first entry of a log for which `blame` gives a rival, even an unknown one. */
function inHeap(log: Log, blame: (at: number, index: number) => BlockId | undefined, path = log): Finding | undefined {
  for (let index = 0; index < log.length; index++) {
    const rival = blame(log.places[index], index);
    if (rival === undefined) continue;
    return { reason: "write", rival, data: spotOf(log.places[index], path, path === log ? index : path.length) };
  }
  return undefined;
}

/** Why a write that the attempt is not known to have read has ended it. */
function falseAlarm(trail: readonly number[], snapshot: number, now: number): Finding {
  const span = (now - tx.start) & Clock.Mask;
  const index = trail.findLastIndex((at) => at === Written.Everything || mayHaveRead(at, tx.start, span));
  const at = trail[index];
  if (at === undefined) return { reason: "overrun", rival: NOBODY };
  if (at === Written.Everything || at === Written.Nothing) {
    const rival = holderAt(timeAfter(snapshot, index));
    if (at === Written.Nothing) return { reason: "signature", rival };
    return { reason: rival !== NOBODY && areAllNoted() ? "unlisted" : "unconfirmed", rival };
  }
  const [rival, data] = [authorOf(at, snapshot), at === Written.Buffer ? "a SharedArrayBuffer" : spotOf(at)];
  if (!areAllNoted()) return { reason: "unconfirmed", rival, data };
  return { reason: at === Written.Buffer && hasReadBuffers() ? "buffers" : "signature", rival, data };
}

/** As the fast path finds that it cannot move its snapshot to `now`, while the trail is fresh. */
export function diagnoseFast(now: number): Finding {
  const snapshot = tx.snapshot & Clock.Mask;
  const length = reachesBack(snapshot, now) ? ticksBetween(snapshot, now) : 0;
  const trail: number[] = [];
  for (let i = 0; i < length; i++) trail.push(words[trailAt(snapshot, i)]);
  if (!reachesBack(snapshot, fencedClock())) trail.length = 0;
  const listed = new Set(trail);
  return (
    inHeap(cellsRead, (at) => authorOf(at, snapshot) || (listed.has(at) ? NOBODY : undefined)) ??
    inBuffer(wordsRead.find(isChanged), snapshot) ??
    falseAlarm(trail, snapshot, now)
  );
}

function changedWord(): WordRead | undefined {
  const { slots, places, masks, bits, length } = bufferReads;
  for (let i = 0; i < length; i++) {
    const word = { region: regionAt(slots[i]), at: places[i], mask: masks[i], bits: bits[i] };
    if (isChanged(word)) return word;
  }
  return undefined;
}

/** What an unsigned commit did. A value that differs means nothing while someone writes in place, and may yet undo it. */
function atRest(look: () => Finding | undefined): Finding | undefined {
  const time = fencedClock();
  const finding = look();
  return finding?.rival || ((time & 1) === 0 && fencedClock() === time) ? finding : undefined;
}

function diagnoseNorec(snapshot: number): Finding | undefined {
  return (
    inHeap(reads, (at) => changerOf(at, snapshot) || undefined) ??
    atRest(() => inHeap(reads, (at, index) => (Object.is(cells[at], reads.values[index]) ? undefined : NOBODY)))
  );
}

function sharedOrec(snapshot: number): Finding | undefined {
  for (let index = 0; index < reads.length; index++) {
    const at = reads.places[index];
    if (words[orecOf(at) + Orec.Version] === reads.values[index]) continue;
    const other = neighbourOf(at);
    const rival = other === at ? NOBODY : authorOf(other, snapshot);
    if (rival !== NOBODY) return { reason: "orec", rival, data: spotOf(other) };
  }
  return undefined;
}

function diagnoseTl2(snapshot: number): Finding | undefined {
  // It may have met the orec of a commit that has yet to sign.
  for (let round = 0; round < SPINNING_ROUNDS + 4 && anyCommitting(); round++) pause(round);
  const blame = (at: number): BlockId | undefined => authorOf(at, snapshot) || undefined;
  return inHeap(reads, blame) ?? sharedOrec(snapshot) ?? inHeap(writes, blame, reads);
}

export function diagnoseSoftware(engine: SoftwareEngine): Finding | undefined {
  const snapshot = engine.snapshot();
  const finding = engine === tl2 ? diagnoseTl2(snapshot) : diagnoseNorec(snapshot);
  return finding?.reason === "write" ? finding : (atRest(() => inBuffer(changedWord(), snapshot)) ?? finding);
}

/** Where an async attempt stood when it last awaited. */
export interface Suspension {
  readonly snapshot: number;
  readonly commits: number;
}

/** For a place on which an async attempt lost. With no suspension, nothing is known of the rival. */
export function diagnoseLocation(reason: Reason, location: Location, since: Suspension | undefined): Finding {
  const { target, key } = location;
  const at = key as number;
  if (target === cells) {
    return { reason, rival: since ? changerOf(at, since.snapshot) : NOBODY, data: spotOf(at, reads, reads.length) };
  }
  if (target instanceof Region) {
    return { reason, rival: since ? changerOfWord(target, at, since.snapshot) : NOBODY, data: { region: target, at } };
  }
  return { reason, rival: since ? changerOfLocation(location, since.commits) : NOBODY, data: nameOfLocation(location) };
}
