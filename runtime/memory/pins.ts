// Each thread lists the objects that it has handles for where the collector can read them without its help.
import { AtomicError } from "../errors.js";
import { words } from "./heap.js";
import { Holding, Limit, Slot, Word } from "./layout.js";
import { ownIndex, ownSlot, raiseTo } from "./slots.js";

/** What the collector leaves in a pin whose object it has reclaimed. */
export const CLEARED = 1;

const ownPages: number[] = [];
/** The words of this thread's pages that hold no pin. */
const unused: number[] = [];

export const pageStart = (page: number): number => Word.Pins + page * Limit.PinsPerPage;
export const pagesInUse = (): number => Atomics.load(words, Word.PinPagesInUse);

let searched = 0;

function claimPage(): void {
  for (let tries = 0; tries < Limit.PinPages; tries++) {
    const page = searched++ % Limit.PinPages;
    if (words[Word.PinOwners + page] !== 0) continue;
    raiseTo(Word.PinPagesInUse, page + 1);
    if (Atomics.compareExchange(words, Word.PinOwners + page, 0, ownIndex + 1) !== 0) continue;
    words.fill(0, pageStart(page), pageStart(page + 1));
    for (let pin = pageStart(page + 1) - 1; pin >= pageStart(page); pin--) unused.push(pin);
    ownPages.push(page);
    Atomics.compareExchange(words, ownSlot + Slot.Holding, Holding.Nothing, Holding.Handles);
    return;
  }
  throw new AtomicError(
    "LIMIT",
    `The threads hold more than ${Limit.PinPages * Limit.PinsPerPage} shared objects in ordinary variables and ` +
      "collections. Keep them in a shared collection instead.",
  );
}

export function newPin(): number {
  if (unused.length === 0) claimPage();
  return unused.pop() as number;
}

export function pinStrongly(pin: number, address: number): void {
  Atomics.store(words, pin, address); // ahead of the load of the epoch that shows it to have come in time
}

/** The collector clears such a pin when it reclaims the object. */
export function weaken(pin: number, address: number): void {
  Atomics.compareExchange(words, pin, address, -address);
}

/** One that has been cleared stays so. */
export function strengthen(pin: number, address: number): void {
  Atomics.compareExchange(words, pin, -address, address);
}

export const wasCleared = (pin: number): boolean => words[pin] === CLEARED;

export function forEachCleared(visit: (pin: number) => void): void {
  for (const page of ownPages) {
    for (let pin = pageStart(page), end = pageStart(page + 1); pin < end; pin++) if (wasCleared(pin)) visit(pin);
  }
}

export function unpin(pin: number): void {
  words[pin] = 0;
  unused.push(pin);
}
