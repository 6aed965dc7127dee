// Which block last wrote each place, and when. A commit signs its stores before it lets others see them. Places share
// entries, so an author can be forgotten, but each entry has its place in full and is never taken for another's.
import { bufferNamed } from "../engines/buffer-names.js";
import { Region } from "../engines/region.js";
import {
  ELEMENT_TYPES,
  entryAt,
  Form,
  formOf,
  Head,
  offsetIn,
  ownLog,
  rescueLength,
  rescueLogOf,
  rowsOfRun,
  valueIn,
} from "../engines/rescue-log.js";
import { ticksBetween, Written } from "../engines/trail.js";
import { cells, words } from "../memory/heap.js";
import { Limit, Rescue, Word } from "../memory/layout.js";
import { findIndex, ownIndex } from "../memory/slots.js";
import { type BlockId, NOBODY } from "./blocks.js";
import { inherit } from "./ledger.js";

/** Words of an entry. */
const enum Entry {
  /** 0 while the rest is being changed. */
  Place,
  Time,
  Author,
  /** The same for the last store that changed the value, which is all that NOrec can see. */
  ChangedTime,
  Changer,
  /** For a word of a buffer, what the store left in it. */
  Bits,
  Size = 8,
}

const enum Table {
  /** Cells that share an orec share an entry. */
  Cells = 0,
  BufferWords = Cells + Limit.Orecs * Entry.Size,
  /** By time, who held the lock. */
  Holds = BufferWords + Limit.Orecs * Entry.Size,
  /** For each thread, the block that it last began, on a cache line of its own. */
  Running = Holds + Limit.TrailEntries * Entry.Size,
  Line = 32,
  End = Running + Limit.Threads * Line,
}

/** Of a longer run of bytes, the rest goes unsigned. */
const LONGEST_RUN = 1 << 16;
const ELEMENT_SIZES = ELEMENT_TYPES.map((type) => Number(/\d+/.exec(type)) / 8);

const table = new Int32Array(inherit("authors", () => new SharedArrayBuffer(Table.End * 4)));

const cellEntry = (at: number): number => Table.Cells + (at & (Limit.Orecs - 1)) * Entry.Size;
const holdEntry = (time: number): number => Table.Holds + ((time >> 1) & (Limit.TrailEntries - 1)) * Entry.Size;

/** Threads have no name in common for a buffer. Its length, the offset and the bits that are there stand in for one. */
const wordPlace = ({ buffer }: Region, at: number): number => (at + Math.imul(buffer.byteLength, 0x9e3779b4)) | 1;
const wordEntry = (place: number): number => Table.BufferWords + ((place >> 2) & (Limit.Orecs - 1)) * Entry.Size;

const RUNNING = Table.Running + ownIndex * Table.Line;

export function beginAs(id: BlockId): void {
  table[RUNNING] = id;
}

function sign(entry: number, place: number, time: number, hasChanged: boolean, bits = 0): void {
  const isSamePlace = table[entry + Entry.Place] === place;
  table[entry + Entry.Place] = 0;
  table[entry + Entry.Time] = time;
  table[entry + Entry.Author] = table[RUNNING];
  if (hasChanged || !isSamePlace) {
    table[entry + Entry.ChangedTime] = time;
    table[entry + Entry.Changer] = hasChanged ? table[RUNNING] : NOBODY;
  }
  table[entry + Entry.Bits] = bits;
  table[entry + Entry.Place] = place;
}

const regions = new WeakMap<SharedArrayBuffer, Region>();

function signBytes(entry: number, time: number): void {
  const head = words[entry];
  const buffer = bufferNamed(ownIndex, head & Head.NameMask) as SharedArrayBuffer;
  if (!regions.has(buffer)) regions.set(buffer, new Region(buffer));
  const [region, form, offset] = [regions.get(buffer) as Region, formOf(head), offsetIn(entry)];
  const bytes = form === Form.Run ? Math.min(cells[valueIn(entry)], LONGEST_RUN) : (ELEMENT_SIZES[form] ?? 4);
  for (let at = offset - (offset % 4); at < offset + bytes; at += 4) {
    const [place, bits] = [wordPlace(region, at), region.read(at)];
    const signed = wordEntry(place);
    sign(signed, place, time, table[signed + Entry.Place] !== place || table[signed + Entry.Bits] !== bits, bits);
  }
  sign(cellEntry(Written.Buffer), Written.Buffer, time, true);
}

/** Under every engine, the rescue log has all the stores that have been made in place, with their old values. */
export function signStores(time: number, firstRow: number): void {
  for (let row = rescueLength() - 1; row >= firstRow; row--) {
    const entry = entryAt(ownLog, row);
    const head = words[entry];
    if (head & Head.InBuffer) {
      signBytes(entry, time);
      if (formOf(head) === Form.Run) row -= rowsOfRun(entry);
    } else if (head !== 0) {
      const at = head & ~Head.Kept;
      sign(cellEntry(at), at, time, at !== head || !Object.is(cells[at], cells[valueIn(entry)]));
    }
  }
  signHold(time);
}

export function signHold(time: number): void {
  sign(holdEntry(time), time + 1, time, true);
}

const isSince = (time: number, snapshot: number): boolean =>
  ticksBetween(snapshot, time) <= ticksBetween(snapshot, words[Word.Clock]);

/** `Entry.Time` gives the author, and `Entry.ChangedTime` the changer. */
function lookUp(entry: number, place: number, snapshot: number, when: Entry): BlockId {
  if (table[entry + Entry.Place] !== place) return NOBODY;
  const [time, id] = [Atomics.load(table, entry + when), Atomics.load(table, entry + when + 1)];
  // Another commit may have begun to sign meanwhile.
  return Atomics.load(table, entry + Entry.Place) === place && isSince(time, snapshot) ? id : NOBODY;
}

/** The last block to have written a cell since a snapshot, if that is known. */
export const authorOf = (at: number, snapshot: number): BlockId => lookUp(cellEntry(at), at, snapshot, Entry.Time);

export const changerOf = (at: number, snapshot: number): BlockId =>
  lookUp(cellEntry(at), at, snapshot, Entry.ChangedTime);

/** The last cell to have been written among those with the same orec. */
export const neighbourOf = (at: number): number => table[cellEntry(at) + Entry.Place];

export function changerOfWord(region: Region, at: number, snapshot: number): BlockId {
  const place = wordPlace(region, at);
  const entry = wordEntry(place);
  return table[entry + Entry.Bits] === region.read(at) ? lookUp(entry, place, snapshot, Entry.ChangedTime) : NOBODY;
}

/** The block that took the lock at a time, or committed then without it. */
export const holderAt = (time: number): BlockId => lookUp(holdEntry(time), time + 1, time, Entry.Time);

/** The block that holds the lock now. A thread that is about to lose the race for it claims the same time. */
export function currentHolder(): BlockId {
  const time = words[Word.Clock];
  const claims = (index: number): boolean => words[rescueLogOf(index) + Rescue.Claim] === time;
  const holder = time & 1 ? findIndex(claims) : -1;
  if (holder < 0 || findIndex((index) => index !== holder && claims(index)) >= 0) return NOBODY;
  return table[Table.Running + holder * Table.Line];
}
