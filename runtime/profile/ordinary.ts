// Ordinary data, on which only async transactions conflict, and only with their own thread.
import { VARIABLE_NAME } from "../contract/profile.js";
import { Flag, tx } from "../descriptor.js";
import { writtenSince } from "../footprint/index.js";
import { FIELDS, type Location, VARIABLES, WHOLE } from "../footprint/locations.js";
import { isProxy } from "../host.js";
import { entriesSince } from "../transaction/journal.js";
import { type Block, type BlockId, NOBODY, OUTSIDE, shortened } from "./blocks.js";

const REMEMBERED = 1024;
const MOST_WRITES = 256;

interface Commit {
  readonly block: Block;
  readonly written: readonly Location[];
  /** Whether it may have written more than its journal tells. */
  readonly isOpaque: boolean;
}

/** The thread's latest commits that wrote ordinary data, in a ring. */
const commits: Commit[] = [];
let count = 0;

export const commitCount = (): number => count;

/** While its journal is full. */
export function rememberCommit(block: Block, assignsVariables: boolean): void {
  const entries = entriesSince(0);
  const isOpaque = assignsVariables || (tx.flags & Flag.Irrevocable) !== 0 || entries > MOST_WRITES;
  if (entries === 0 && !isOpaque) return;
  commits[count++ % REMEMBERED] = { block, written: entries > MOST_WRITES ? [] : writtenSince(0), isOpaque };
}

/** Who has changed a place since there were that many commits. */
export function changerOfLocation({ target, key }: Location, since: number): BlockId {
  let isCertain = count - since <= REMEMBERED;
  for (let i = count - 1; i >= Math.max(since, count - REMEMBERED); i--) {
    const { block, written, isOpaque } = commits[i % REMEMBERED];
    const keys = written.flatMap((one) => (one.target === target ? [one.key] : []));
    if (keys.some((one) => one === key || one === WHOLE || key === WHOLE)) return block.id;
    // Elements and lengths change under each other's keys.
    if (isOpaque || (keys.length > 0 && !isRecord(target))) isCertain = false;
  }
  return isCertain ? OUTSIDE.id : NOBODY;
}

const ownValue = (object: unknown, key: string): unknown =>
  Object(object) === object && !isProxy(object) ? Object.getOwnPropertyDescriptor(object, key)?.value : undefined;

/** Runs none of the program's code. */
function classNameOf(target: object): string {
  if (isProxy(target)) return "Proxy";
  const name = ownValue(
    typeof target === "function" ? target : ownValue(Object.getPrototypeOf(target), "constructor"),
    "name",
  );
  return typeof name === "string" && name !== "" ? name : "Object";
}

const isRecord = (target: object): boolean =>
  isProxy(target) ||
  ![Array, Map, Set, WeakMap, WeakSet, ArrayBuffer].some(({ prototype }) =>
    Object.prototype.isPrototypeOf.call(prototype, target),
  );

export function nameOfLocation({ target, key }: Location): string {
  if (target === VARIABLES) {
    const name = String(key).split(VARIABLE_NAME)[1];
    return name === undefined ? "a variable of a library" : `variable ${name}`;
  }
  const owner = classNameOf(target);
  if (key === FIELDS) return `a #private field of an ordinary ${owner}`;
  if (key === WHOLE || !isRecord(target)) return `the contents of an ordinary ${owner}`;
  return `ordinary ${owner}.${shortened(String(key))}`;
}
