// The keys of shared maps and sets, which compare as those of native ones do.
import { AtomicError, describe } from "../errors.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { addressOf } from "./handles.js";

/** Few enough for a small integer on every build of V8. */
export const HASH_BITS = 30;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Each bit of the input comes to bear on the high bits and on the low ones. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c9277b5);
  return bits ^ (bits >>> 16);
}

function absorbText(state: number, text: string): number {
  for (let i = 0; i < text.length; i++) {
    state = Math.imul(state ^ text.charCodeAt(i), 0x9e3779b1);
    state ^= state >>> 15;
  }
  return state ^ text.length;
}

function absorb(state: number, key: unknown): number {
  if (typeof key === "string") return absorbText(state, key);
  if (typeof key === "number" && !Number.isNaN(key)) {
    double[0] = key;
    return scramble(state ^ halves[0]) ^ halves[1];
  }
  if (typeof key === "bigint") return absorbText(~state, key.toString(32));
  if (key === null || key === undefined || typeof key === "boolean" || typeof key === "number") {
    return absorbText(~state, String(key));
  }
  return ~state ^ (addressOf(key) ?? refuse(key));
}

/** The same in every thread, and unforeseeable outside the process. */
export function hashOf(key: unknown, salt: number): number {
  const state = words[Word.HeapId] ^ salt;
  return scramble(typeof key === "number" && (key | 0) === key ? state ^ key : absorb(state, key)) >>> (32 - HASH_BITS);
}

export function saltFrom(address: number): number {
  return Math.imul(address, 0x9e3779b1) >> 2;
}

function refuse(key: unknown): never {
  throw new AtomicError(
    "NOT_SHAREABLE",
    `A shared collection cannot have ${describe(key)} as a key, since other threads could not tell it from another. ` +
      "Use a string, a number or an instance of a @shared class.",
  );
}

export function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

/** Numbers, then NaN, then strings by their code units. */
export function compareKeys(a: number | string, b: number | string): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  if (a < b) return -1;
  return a > b ? 1 : Number(a !== a) - Number(b !== b);
}
