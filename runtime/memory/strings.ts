// Strings are immutable, so their characters need no barrier. After the header comes the length, then the code units.
import { textFrom, textInto } from "../host.js";
import { allocateRaw, kindOf } from "./allocator.js";
import { buffer, objectsEnd, words } from "./heap.js";
import { Cell, Kind } from "./layout.js";
import { confirmAddresses } from "./recycling.js";

/** Of the objects alone, since a view of the whole buffer could be longer than Node 20 allows. */
const bytes = new Uint8Array(buffer, Cell.FirstBlock * 8, objectsEnd * 4 - Cell.FirstBlock * 8);
const units = new Uint16Array(buffer);

const PREFIX_CELLS = 2;
/** Up to this length, a loop is faster than a call into the host. */
const SHORT = 32;
const WIDE = /[\u0100-\uffff]/;

/** By length, the arguments for `String.fromCharCode`. */
const codeLists = Array.from({ length: SHORT + 1 }, (_, length) => Array.from({ length }, () => 0));

const byteAt = (cell: number): number => (cell - Cell.FirstBlock) * 8;
const lengthWord = (address: number): number => (address + 1) * 2;

function isWide(text: string): boolean {
  if (text.length > SHORT) return WIDE.test(text);
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text.charCodeAt(i);
  return bits > 0xff;
}

export function writeString(text: string): number {
  const { length } = text;
  const wide = isWide(text);
  const byteLength = wide ? length * 2 : length;
  const address = allocateRaw(wide ? Kind.Utf16 : Kind.Latin1, PREFIX_CELLS + ((byteLength + 7) >> 3));
  words[lengthWord(address)] = length;
  const first = address + PREFIX_CELLS;
  if (length > SHORT) textInto(buffer, first * 8, byteLength, wide ? "utf16le" : "latin1", text);
  else if (wide) for (let i = 0; i < length; i++) units[first * 4 + i] = text.charCodeAt(i);
  else for (let i = 0; i < length; i++) bytes[byteAt(first) + i] = text.charCodeAt(i);
  return address;
}

/** In a doomed attempt, the result may be garbage until `confirmAddresses` has passed. */
export function readString(address: number): string {
  const wide = kindOf(address) === Kind.Utf16;
  const length = words[lengthWord(address)];
  const first = address + PREFIX_CELLS;
  if (!(length >= 0 && length <= SHORT)) {
    confirmAddresses();
    return textFrom(buffer, first * 8, wide ? length * 2 : length, wide ? "utf16le" : "latin1");
  }
  const codes = codeLists[length];
  if (wide) for (let i = 0; i < length; i++) codes[i] = units[first * 4 + i];
  else for (let i = 0; i < length; i++) codes[i] = bytes[byteAt(first) + i];
  return String.fromCharCode.apply(undefined, codes);
}

/** The start of a string, for code outside any transaction, which has to tell by itself whether that is garbage. */
export function peekString(address: number, longest: number): string {
  const first = address + PREFIX_CELLS;
  const [codes, start] = kindOf(address) === Kind.Utf16 ? [units, first * 4] : [bytes, byteAt(first)];
  return String.fromCharCode(...codes.subarray(start, start + Math.min(words[lengthWord(address)] >>> 0, longest)));
}

/** Whether the object at an address is that string. */
export function isString(address: number, text: string): boolean {
  const kind = kindOf(address);
  const { length } = text;
  if ((kind !== Kind.Latin1 && kind !== Kind.Utf16) || words[lengthWord(address)] !== length) return false;
  const first = address + PREFIX_CELLS;
  let i = 0;
  if (kind === Kind.Utf16) while (i < length && units[first * 4 + i] === text.charCodeAt(i)) i++;
  else while (i < length && bytes[byteAt(first) + i] === text.charCodeAt(i)) i++;
  return i === length;
}
