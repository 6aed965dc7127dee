// Turns between threads. An async transaction that keeps losing on a shared place posts it in the heap, and those of
// other threads commit no write to it meanwhile. It is only advice, so its races are harmless and its time runs out.
import type { Location } from "../footprint/index.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { ownIndex } from "../memory/slots.js";
import { sharedNumberOf } from "./shared-footprint.js";

const SELF = ownIndex + 1;
let contestant: object | undefined;

const isOver = (): boolean => ((words[Word.ContestedUntil] - Date.now()) | 0) < 0;

export const isAnyContested = (): boolean =>
  words[Word.Contestant] !== 0 && words[Word.Contestant] !== SELF && !isOver();

export const contestedAmong = (locations: readonly Location[]): Location[] =>
  isAnyContested() ? locations.filter((one) => sharedNumberOf(one) === words[Word.ContestedPlace]) : [];

/** Does nothing while another has a place posted. */
export function contest(who: object, lost: readonly Location[], ms: number): void {
  const place = lost.map(sharedNumberOf).find((one) => one !== undefined);
  const seen = words[Word.Contestant];
  if (place === undefined || (seen !== 0 && contestant !== who && !isOver())) return;
  if (Atomics.compareExchange(words, Word.Contestant, seen, SELF) !== seen) return;
  contestant = who;
  words[Word.ContestedPlace] = place;
  words[Word.ContestedUntil] = Date.now() + ms;
}

export function withdraw(who: object): void {
  if (contestant !== who) return;
  contestant = undefined;
  Atomics.compareExchange(words, Word.Contestant, SELF, 0);
}
