// `configure`, its environment variables, and `stats`.
import { tx } from "./descriptor.js";
import { checkEngineName, DEFAULT_ENGINE, inheritEngine, selected, selectEngine } from "./engines/selection.js";
import { AtomicError, describe } from "./errors.js";
import { advice, environmentVariable, inherited, isMainThread } from "./host.js";
import { cellsInUse } from "./memory/allocator.js";
import { planCollection } from "./memory/collector.js";
import { reservedMegabytes, words } from "./memory/heap.js";
import { Counter, Limit, Word } from "./memory/layout.js";
import { total } from "./memory/slots.js";

export interface Settings {
  engine?: "htm+norec" | "htm+tl2" | "norec" | "tl2" | "lock" | (string & {});
  /** The most that the shared heap may hold. Memory is committed only as it is used. */
  heapMegabytes?: number;
  /** How long a thread waits for another that holds the heap's lock before it throws STALLED. */
  stallMs?: number;
}

export interface Stats {
  engine: string;
  commits: { htm: number; stm: number; serial: number };
  aborts: { conflict: number; capacity: number; retry: number; exception: number };
  heapBytes: number;
}

const DEFAULT_HEAP_MEGABYTES = 1024;
const DEFAULT_STALL_MS = 30_000;
const BLOCKS_PER_MEGABYTE = 2 ** 20 / (Limit.CellsPerBlock * 8);
const SETTINGS = ["engine", "heapMegabytes", "stallMs"];

const badConfig = (message: string): AtomicError => new AtomicError("BAD_CONFIG", message);

function blockLimit(megabytes: unknown, source: string, shown: unknown = megabytes): number {
  if (typeof megabytes !== "number" || !(megabytes >= 1 && megabytes <= Limit.HeapMegabytes)) {
    throw badConfig(
      `${source} is ${describe(shown)}, which is not a heap size. Give a number of megabytes from 1 to ${Limit.HeapMegabytes}.`,
    );
  }
  if (megabytes > reservedMegabytes) {
    throw badConfig(
      `${source} is ${megabytes}, but only ${reservedMegabytes} MB were reserved when ts-atomic loaded. ` +
        advice.reserveMore,
    );
  }
  return Math.floor(megabytes * BLOCKS_PER_MEGABYTE);
}

function stallLimit(ms: unknown): number {
  if (typeof ms === "number" && ms > 0) return Math.min(Math.ceil(ms), 0x7fffffff);
  throw badConfig(`stallMs is ${describe(ms)}. Give a positive number of milliseconds.`);
}

function changeEngine(name: string): void {
  const { commits, aborts } = stats();
  const used = tx.depth > 0 || commits.htm + commits.stm + commits.serial + aborts.exception > 0;
  if (!used && selectEngine(name)) return;
  throw badConfig(
    `The engine cannot change from ${selected.name} to ${name} now. ` +
      "Call configure() on the main thread, before the first transaction and the first worker.",
  );
}

/** Call before the first transaction. Also TS_ATOMIC_ENGINE and TS_ATOMIC_HEAP_MB. Workers inherit it. */
export function configure(settings: Settings): void {
  if (typeof settings !== "object" || settings === null) {
    throw badConfig(`configure() was given ${describe(settings)}. Pass an object, such as { engine: "tl2" }.`);
  }
  const unknown = Object.keys(settings).find((key) => !SETTINGS.includes(key));
  if (unknown !== undefined) throw badConfig(`configure() has no setting ${unknown}. It has ${SETTINGS.join(", ")}.`);

  // Nothing changes unless all of it is good.
  const { engine, heapMegabytes, stallMs } = settings;
  const blocks = heapMegabytes === undefined ? words[Word.BlockLimit] : blockLimit(heapMegabytes, "heapMegabytes");
  const stall = stallMs === undefined ? words[Word.StallMs] : stallLimit(stallMs);
  if (engine !== undefined && checkEngineName(engine, "engine") !== selected.name) changeEngine(engine);
  Atomics.store(words, Word.BlockLimit, blocks);
  Atomics.store(words, Word.StallMs, stall);
  planCollection(cellsInUse());
}

/** Totals over all threads, ended ones included. A field access outside a block is not counted. */
export function stats(): Stats {
  return {
    engine: selected.name,
    commits: { htm: total(Counter.HtmCommits), stm: total(Counter.StmCommits), serial: total(Counter.SerialCommits) },
    aborts: {
      conflict: total(Counter.Conflicts),
      capacity: total(Counter.CapacityAborts),
      retry: total(Counter.Retries),
      exception: total(Counter.Exceptions),
    },
    heapBytes: cellsInUse() * 8,
  };
}

function setUpHeap(): void {
  const size = environmentVariable("TS_ATOMIC_HEAP_MB");
  const megabytes = size === undefined ? Math.min(DEFAULT_HEAP_MEGABYTES, reservedMegabytes) : Number(size);
  words[Word.BlockLimit] = blockLimit(megabytes, "TS_ATOMIC_HEAP_MB", size);
  words[Word.StallMs] = DEFAULT_STALL_MS;
  planCollection(0);
  words[Word.Stray] = Number(!isMainThread && environmentVariable("TS_ATOMIC_OWN_HEAP") === undefined);
  selectEngine(checkEngineName(environmentVariable("TS_ATOMIC_ENGINE") ?? DEFAULT_ENGINE, "TS_ATOMIC_ENGINE"));
}

if (inherited === undefined) setUpHeap();
else inheritEngine();
