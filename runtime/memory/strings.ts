// Strings are immutable, so their characters need no barrier. After the header comes the length, then the code units.
import { allocateRaw, kindOf } from "./allocator.js";
import { buffer, words } from "./heap.js";
import { Kind } from "./layout.js";

const bytes = new Uint8Array(buffer);
const units = new Uint16Array(buffer);

const PREFIX_CELLS = 2;
const WIDE = /[\u0100-\uffff]/;
/** Stays well under the limit on a call's arguments. */
const CHUNK = 4096;

const lengthWord = (address: number): number => (address + 1) * 2;

export function writeString(text: string): number {
  const wide = WIDE.test(text);
  const perCell = wide ? 4 : 8;
  const address = allocateRaw(wide ? Kind.Utf16 : Kind.Latin1, PREFIX_CELLS + Math.ceil(text.length / perCell));
  words[lengthWord(address)] = text.length;
  const start = (address + PREFIX_CELLS) * perCell;
  if (wide) for (let i = 0; i < text.length; i++) units[start + i] = text.charCodeAt(i);
  else for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  return address;
}

export function readString(address: number): string {
  const wide = kindOf(address) === Kind.Utf16;
  const view = wide ? units : bytes;
  const start = (address + PREFIX_CELLS) * (wide ? 4 : 8);
  const end = start + words[lengthWord(address)];
  let text = "";
  for (let from = start; from < end; from += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, view.subarray(from, Math.min(from + CHUNK, end))) as string;
  }
  return text;
}
