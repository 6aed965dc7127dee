// One cell on its way between a barrier and an engine. Passing it as an argument would box it on the JavaScript heap.
import { Payload, Tag } from "./layout.js";

export const bus = new Float64Array(1);
const halves = new Int32Array(bus.buffer);

export function putPayload(payload: Payload | number): void {
  halves[0] = payload;
  halves[1] = Tag.HighWord;
}

export function isTagged(): boolean {
  return halves[1] === Tag.HighWord;
}

/** Meaningful for a tagged cell, and for one that was never written, which gives `Payload.Undefined`. */
export function payload(): number {
  return halves[0];
}

putPayload(Payload.Undefined);
export const UNDEFINED_CELL: number = bus[0];
