// Before a thread stores in place, it notes the old value in the heap, so that another can undo the store if it dies.
// Nobody reads the log while its thread could still add to it, so plain stores in program order are enough.
import { AtomicError } from "../errors.js";
import { bus } from "../memory/bus.js";
import { buffer, cells, objectsEnd, words } from "../memory/heap.js";
import { Limit, Rescue, Word } from "../memory/layout.js";
import { ownIndex } from "../memory/slots.js";
import { announce } from "./buffer-names.js";
import type { Region } from "./region.js";

/**
 * An entry is four words. The first is a cell's index, or has `InBuffer` set and describes a place in a buffer, whose
 * offset has its low half in the second. The last two hold the value.
 */
export const enum Head {
  InBuffer = 1 << 31,
  /** The value is no old one, but one that `openNested` has committed. It stands whatever other entries say. */
  Kept = 1 << 30,
  FormShift = 26,
  FormMask = 15,
  OffsetShift = 16,
  OffsetMask = 1023,
  NameMask = 0xffff,
}

/** The value of an entry for a buffer is an element of one of these, or else as `Form` says. */
export const ELEMENT_TYPES: readonly string[] =
  "Uint8 Int32 Int8 Uint8Clamped Int16 Uint16 Uint32 Float16 Float32 Float64".split(" ").map((type) => `${type}Array`);

export const enum Form {
  Uint8,
  Int32,
  /** A mask and the bits of a word. */
  Masked = 14,
  /** How many bytes there are. They fill the entries just below. */
  Run = 15,
}

export const ENTRY_BYTES = Rescue.EntrySize * 4;
const CAPACITY = Math.min((words.length - objectsEnd) / Rescue.EntrySize, Limit.LogEntries);

export const rescueLogOf = (index: number): number => Word.RescueLogs + index * Rescue.Size;
export const ownLog: number = rescueLogOf(ownIndex);

export const entryAt = (log: number, row: number): number =>
  (row < Rescue.OwnEntries ? log + Rescue.Entries : objectsEnd) + row * Rescue.EntrySize;
/** The cell that is the second half of an entry. */
export const valueIn = (entry: number): number => (entry >>> 1) + 1;

export const formOf = (head: number): Form => (head >> Head.FormShift) & Head.FormMask;
export const offsetIn = (entry: number): number =>
  ((words[entry] >> Head.OffsetShift) & Head.OffsetMask) * 2 ** 32 + (words[entry + 1] >>> 0);
export const rowsOfRun = (entry: number): number => Math.ceil(cells[valueIn(entry)] / ENTRY_BYTES);

export const rescueLength = (): number => words[ownLog + Rescue.Length];
export const hasRoomFor = (entries: number): boolean => rescueLength() + entries <= CAPACITY;
const isLogEmpty = (): boolean => rescueLength() === 0;

export const tooManyStores = (): AtomicError =>
  new AtomicError(
    "LIMIT",
    `One transaction made more than ${CAPACITY} stores to shared data, which is more than could be undone. ` +
      "Split the work among several transactions.",
  );

function freeEntry(row: number): number {
  if (row >= CAPACITY) throw tooManyStores();
  return entryAt(ownLog, row);
}

// Each of these fills in entries from a row on, and returns the row after. They count once the length is set to that.

export function noteCell(row: number, at: number, kept: Head.Kept | 0 = 0): number {
  const entry = freeEntry(row);
  words[entry] = at | kept;
  cells[valueIn(entry)] = cells[at];
  return row + 1;
}

function describePlace(row: number, region: Region, offset: number, form: Form | number, kept: number): number {
  const entry = freeEntry(row);
  if (region.listeners !== words[Word.Listeners]) announce(region, isLogEmpty);
  const high = offset < 2 ** 32 ? 0 : Math.floor(offset / 2 ** 32);
  words[entry] = Head.InBuffer | kept | (form << Head.FormShift) | (high << Head.OffsetShift) | region.name;
  words[entry + 1] = offset;
  return entry;
}

/** Takes the element's value from the bus. */
export function noteElement(row: number, region: Region, offset: number, form: number): number {
  cells[valueIn(describePlace(row, region, offset, form, 0))] = bus[0];
  return row + 1;
}

export function noteWord(row: number, region: Region, at: number, mask: number, kept: Head.Kept | 0 = 0): number {
  const entry = describePlace(row, region, at, Form.Masked, kept);
  words[entry + 2] = mask;
  words[entry + 3] = region.read(at);
  return row + 1;
}

export function noteRun(row: number, region: Region, offset: number, bytes: number, kept: Head.Kept | 0 = 0): number {
  // A run needs entries that lie together, and an entry for cell 0 stands for nothing.
  for (; row < Rescue.OwnEntries; row++) words[freeEntry(row)] = 0;
  const top = row + Math.ceil(bytes / ENTRY_BYTES);
  cells[valueIn(describePlace(top, region, offset, Form.Run, kept))] = bytes;
  new Uint8Array(buffer, entryAt(ownLog, row) * 4, bytes).set(new Uint8Array(region.buffer, offset, bytes));
  return top + 1;
}

export function setRescueLength(rows: number): void {
  words[ownLog + Rescue.Length] = rows;
}

/** Before a store in place. */
export function preserveCell(at: number): void {
  setRescueLength(noteCell(rescueLength(), at));
}

export function preserveWord(region: Region, at: number, mask: number): void {
  setRescueLength(noteWord(rescueLength(), region, at, mask));
}
