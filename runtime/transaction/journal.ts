// The undo log for data that is private to the thread: outer variables and ordinary objects.
import { Flag, tx } from "../descriptor.js";
import { exceeds, mostOf, pastLimit, Share, SPLIT_IT } from "../limits.js";

/** Puts back what one write replaced. Entries are undone newest first. It must not throw. */
export type Undo<Target, A, B> = (target: Target, a: A, b: B) => void;

const ENTRY_SIZE = 4;
/** Flat, and kept between transactions, so that recording allocates nothing. */
const entries: unknown[] = [];

/** A long transaction's log is given back rather than kept for the next. */
const MOST_KEPT = 1 << 15;
/** How long a scope's part of the log grows before it is searched for repeats. */
const FIRST_COMPACTION = 1 << 16;

/** In the search for repeats, an object takes the room of this many entries. */
const TARGET_WEIGHT = 8;
/** V8 refuses to grow a Set much further. */
const MOST_KEYS = 1 << 23;

/** `ceiling` is the greatest length allowed, which is looked up at the first compaction. */
const log = { length: 0, scopesOpened: 0, ceiling: Infinity, isFull: false };

// By depth: where the scope's entries begin, the length at which they are next compacted, and its stamp.
const floors = [0, 0];
const limits = [FIRST_COMPACTION, FIRST_COMPACTION];
const stamps = [0, 0];

const absolutes = new Set<unknown>();
const settlers: (() => void)[] = [];

/** Declares that an entry makes later ones needless, if they have the same undo, target and `a`. */
export function absolute<Target, A, B>(undo: Undo<Target, A, B>): Undo<Target, A, B> {
  absolutes.add(undo);
  return undo;
}

/** The undos that change none of the program's data, but only such things as the position of an iterator. */
export const bookkeepingUndos = new Set<unknown>();

export function bookkeeping<Target, A, B>(undo: Undo<Target, A, B>): Undo<Target, A, B> {
  bookkeepingUndos.add(undo);
  return undo;
}

/** Call only inside a transaction, before the write. Throws LIMIT if the log is full. */
export function record<Target, A, B>(undo: Undo<Target, A, B>, target: Target, a: A, b: B): void {
  if (log.length >= limits[tx.depth]) makeRoom();
  const at = log.length;
  entries[at] = undo;
  entries[at + 1] = target;
  entries[at + 2] = a;
  entries[at + 3] = b;
  log.length = at + ENTRY_SIZE;
  tx.flags |= Flag.Journaled;
}

export const journalLength = (): number => log.length;
export const entriesSince = (mark: number): number => (log.length - mark) / ENTRY_SIZE;

/** Called where a nested scope opens, before the depth grows. */
export function journalMark(): number {
  if (log.length >= limits[tx.depth]) compact();
  floors[tx.depth + 1] = log.length;
  limits[tx.depth + 1] = Math.min(log.length + FIRST_COMPACTION, log.ceiling);
  stamps[tx.depth + 1] = ++log.scopesOpened;
  return log.length;
}

/** Names the innermost scope. Whatever carries this stamp or a later one was done within it. */
export const scopeStamp = (): number => stamps[tx.depth];

/** Runs once nothing is left to undo, after a commit or a rollback. It finishes work that could not be undone. */
export function whenSettled(settler: () => void): void {
  if (!settlers.includes(settler)) settlers.push(settler);
}

/** The entries that restore more than was written, each as a function that confines it to what has been so far. */
export const wideEntries = new Set<() => void>();

/** Before writes that a rollback must leave alone. */
export function narrowJournal(): void {
  for (const narrow of wideEntries) narrow();
  wideEntries.clear();
}

/** Whether the log is short, and has entries of no other kind. */
export function journalHoldsOnly(undo: unknown): boolean {
  if (log.length > 64 * ENTRY_SIZE) return false;
  for (let at = 0; at < log.length; at += ENTRY_SIZE) if (entries[at] !== undo) return false;
  return true;
}

/** Drops the latest entries for as long as they are about an object that the innermost scope made. */
export function dropLatest(target: unknown): void {
  while (log.length > floors[tx.depth] && entries[log.length - ENTRY_SIZE + 1] === target) {
    erase(log.length - ENTRY_SIZE);
  }
}

/** Undoes the entries since a mark, except those on spared objects. */
export function undoJournal(mark: number, spared?: ReadonlySet<unknown>): void {
  // An undo can reach a proxy's trap, which must neither log nor restart.
  const { uncheckedDepth } = tx;
  tx.uncheckedDepth = tx.depth;
  try {
    for (let at = log.length - ENTRY_SIZE; at >= mark; at -= ENTRY_SIZE) {
      const undo = entries[at] as Undo<unknown, unknown, unknown>;
      if (!spared?.has(entries[at + 1])) undo(entries[at + 1], entries[at + 2], entries[at + 3]);
    }
  } finally {
    tx.uncheckedDepth = uncheckedDepth;
  }
  if (mark === 0) commitJournal();
  else erase(mark);
}

type Visit<Context> = (
  context: Context,
  undo: Undo<unknown, unknown, unknown>,
  target: object,
  a: unknown,
  b: unknown,
) => void;

/** Visits the entries since a mark, newest first. */
export function eachEntry<Context>(mark: number, visit: Visit<Context>, context: Context): void {
  for (let at = log.length - ENTRY_SIZE; at >= mark; at -= ENTRY_SIZE) {
    const undo = entries[at] as Undo<unknown, unknown, unknown>;
    visit(context, undo, entries[at + 1] as object, entries[at + 2], entries[at + 3]);
  }
}

/** The same for a visitor that undoes them, after which they are gone. */
export function drainJournal<Context>(mark: number, visit: Visit<Context>, context: Context): void {
  eachEntry(mark, visit, context);
  if (mark === 0) commitJournal();
  else erase(mark);
}

/** The outermost transaction has committed, or all that it logged has been undone. */
export function commitJournal(): void {
  erase(0);
  stamps[1] = ++log.scopesOpened;
  if (settlers.length !== 0 || entries.length > MOST_KEPT) settle();
}

function settle(): void {
  if (entries.length > MOST_KEPT) entries.length = 0;
  limits[1] = FIRST_COMPACTION;
  log.isFull = false;
  while (settlers.length !== 0) (settlers.shift() as () => void)();
}

/** The writes since a mark are never to be undone. */
export function forgetJournal(mark: number): void {
  erase(mark);
  // Whatever counted on those entries, by its stamp, has to be logged anew.
  for (let depth = 1; depth <= tx.depth; depth++) stamps[depth] = ++log.scopesOpened;
}

function erase(from: number): void {
  for (let at = log.length - ENTRY_SIZE; at >= from; at -= ENTRY_SIZE) {
    // The undo is a function that lives on anyway.
    entries[at + 1] = entries[at + 2] = entries[at + 3] = undefined;
  }
  log.length = from;
}

/** Keeps a loop that writes the same places over and over from filling memory. */
function compact(): void {
  if (log.isFull && log.length >= log.ceiling) return;
  log.ceiling = mostOf(Share.Write) * ENTRY_SIZE;
  const floor = floors[tx.depth];
  const wasAtCeiling = log.length >= log.ceiling;
  if (log.length > floor && seemsRepetitive(floor)) dropRepeats(floor);
  // After a search that gained little, the next would come at once.
  log.isFull = wasAtCeiling && log.length > log.ceiling * 0.875;
  limits[tx.depth] = Math.min(floor + Math.max(FIRST_COMPACTION, (log.length - floor) * 2), log.ceiling);
}

function makeRoom(): void {
  compact();
  if (log.length < log.ceiling) return;
  throw pastLimit(Share.Write, "A transaction has made over # writes to ordinary data, too many to undo.", SPLIT_IT);
}

/** A few scans cost far less than hashing a log that has no repeats, such as that of filling a large array. */
function seemsRepetitive(floor: number): boolean {
  const count = (log.length - floor) / ENTRY_SIZE;
  for (let samples = 0; samples < 6; samples++) {
    const sample = log.length - ENTRY_SIZE * (1 + Math.floor((Math.random() * count) / 2));
    const [undo, target, a] = entries.slice(sample, sample + 3);
    for (let at = sample - ENTRY_SIZE; at >= floor; at -= ENTRY_SIZE) {
      if (entries[at + 2] === a && entries[at + 1] === target && entries[at] === undo) return true;
    }
  }
  return false;
}

/** `floor` is no lower than where the innermost scope begins. */
export function dropRepeats(floor: number): void {
  const seen = new Map<unknown, Map<unknown, Set<unknown>>>();
  let kept = floor;
  for (let at = floor; at < log.length; at += ENTRY_SIZE) {
    const undo = entries[at];
    const target = entries[at + 1];
    let byUndo = seen.get(target);
    let keys = byUndo?.get(undo);
    if (keys?.has(entries[at + 2])) continue;
    if (!absolutes.has(undo)) {
      // This undo may count on finding its target just as it left it.
      seen.delete(target);
    } else if (byUndo !== undefined || !exceeds(seen.size * TARGET_WEIGHT, Share.Write)) {
      if (byUndo === undefined) seen.set(target, (byUndo = new Map()));
      if (keys === undefined) byUndo.set(undo, (keys = new Set()));
      if (keys.size < MOST_KEYS) keys.add(entries[at + 2]);
    }
    for (let i = 0; i < ENTRY_SIZE; i++) entries[kept++] = entries[at + i];
  }
  erase(kept);
}

/** Told when a transaction has committed writes to ordinary data, while anything waits on some. */
export const ordinaryCommits = { listener: undefined as (() => unknown) | undefined };

/** For variables that the retry loop restores by itself, with no entry here. */
export function assignsVariables(): void {
  if (ordinaryCommits.listener !== undefined) tx.flags |= Flag.Journaled;
}
