// One cell on its way between a barrier and an engine. Passing it as an argument would box it on the JavaScript heap.
import { Payload, Tag } from "./layout.js";

export const bus = new Float64Array(1);
const halves = new Int32Array(bus.buffer);

export function putWord(tag: Tag, word: number): void {
  halves[0] = word;
  halves[1] = tag;
}

export const putPayload = (payload: Payload | number): void => putWord(Tag.HighWord, payload);
export const putInteger = (value: number): void => putWord(Tag.Integer, value);

/** Whether the double on the bus is kept as an integer. `-0` is not. */
export function fitsInteger(): boolean {
  const value = bus[0];
  return (value | 0) === value && (value !== 0 || 1 / value > 0);
}

/** Turns the double on the bus into a cell. Returns false, and leaves it there, if its bits would pass for a tag. */
export function settleNumber(): boolean {
  if (!fitsInteger()) return !isTagged() && !isInteger();
  putInteger(bus[0] | 0);
  return true;
}

export const isInteger = (): boolean => halves[1] === Tag.Integer;

/** For a cell that is not tagged. */
export const busNumber = (): number => (isInteger() ? halves[0] : bus[0]);

/** Whether the cell carries a `Payload`. */
export function isTagged(): boolean {
  return halves[1] === Tag.HighWord;
}

/** Meaningful for a tagged cell, for an integer, and for one that was never written, which gives `Payload.Undefined`. */
export function payload(): number {
  return halves[0];
}

putPayload(Payload.Undefined);
export const UNDEFINED_CELL: number = bus[0];
