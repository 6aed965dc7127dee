// What must be free once every worker has ended and the main thread has heard of it.
import { layout, nameOf } from "./layout.js";

const { Block, Orec, Rescue, Slot, Word } = layout;

function isHeld(word, value) {
  const offsetIn = (start, end, size = 1) => (word >= start && word < end ? (word - start) % size : NaN);
  if (word === Word.Clock) return (value & 1) !== 0;
  if ([Word.Attention, Word.Waiters, Word.Rescuer, Word.RoomClaimant].includes(word)) return true;
  if (offsetIn(Word.Slots + Slot.Size, Word.Committing, Slot.Size) === Slot.Owner) return true;
  if (offsetIn(Word.Committing, Word.RescueLogs) === 0) return true;
  if (offsetIn(Word.RescueLogs, Word.Filters, Rescue.Size) === Rescue.Length) return true;
  if (offsetIn(Word.Orecs, Word.BlockStates, Orec.Size) === Orec.Owner) return true;
  if (offsetIn(Word.BlockStates, Word.MarkBits) === 0) return value > Block.FirstOwner;
  return offsetIn(Word.PinOwners, Word.Pins) === 0 && value > 1;
}

export function findLeftover(memory) {
  const word = memory.wordsStoredTo().find((one) => memory.latest[one] !== 0 && isHeld(one, memory.latest[one]));
  return word === undefined ? undefined : `${nameOf(word)} is left at ${memory.latest[word]}`;
}
