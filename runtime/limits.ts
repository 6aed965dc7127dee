// How much one transaction may keep in V8's heap. V8 ends the process when that is full, so these stop well short of it.
import { AtomicError } from "./errors.js";
import { advice, javaScriptLimit } from "./host.js";

/** The bytes of V8's heap that each item is allowed. They cover what it keeps alive, and the work of undoing it. */
export const Share = {
  Write: 256,
  AsyncRead: 1024,
  Handler: 2048,
  Character: 16,
  DataPart: 1024,
  DataElement: 256,
  ListedItem: 128,
} as const;

type Share = (typeof Share)[keyof typeof Share];

/** Any heap is taken to be this large, so a short transaction never has to ask V8. */
const SMALLEST_HEAP = 2 ** 24;
/** Beyond a heap of this size, V8's own bounds on an array or a Map come first. */
const LARGEST_HEAP = 2 ** 32;

let heapBytes = 0;

export function mostOf(share: Share): number {
  heapBytes ||= Math.min(javaScriptLimit(), LARGEST_HEAP);
  return Math.floor(Math.max(heapBytes, SMALLEST_HEAP) / share);
}

export const exceeds = (count: number, share: Share): boolean => count * share > SMALLEST_HEAP && count > mostOf(share);

/** `problem` says `over #` where the limit goes. */
export function pastLimit(share: Share, problem: string, fix: string): AtomicError {
  const most = mostOf(share).toLocaleString("en-US");
  const more = heapBytes < LARGEST_HEAP ? advice.raiseLimits : "";
  return new AtomicError("LIMIT", `${problem.replace("over #", `over ${most}`)} ${fix}${more}`);
}

export const SPLIT_IT = "Look for a loop that does not end, or split the work into several transactions.";
