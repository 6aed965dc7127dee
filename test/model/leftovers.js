// What must be free once every worker has ended and the main thread has heard of it.
import { layout, nameOf } from "./layout.js";

const { Block, Orec, Rescue, Slot, Word } = layout;

const CLAIMS = [Word.Attention, Word.Waiters, Word.Rescuer, Word.RoomClaimant];

/** For a value other than 0. The main thread has the first slot. */
function isHeld(word, value) {
  if (word >= Word.Pins) return false;
  if (word >= Word.PinOwners) return value > 1;
  if (word >= Word.BlockStates) return word < Word.MarkBits && value > Block.FirstOwner;
  if (word >= Word.Orecs) return (word - Word.Orecs) % Orec.Size === Orec.Owner;
  if (word >= Word.RescueLogs) return word < Word.Filters && (word - Word.RescueLogs) % Rescue.Size === Rescue.Length;
  if (word >= Word.Committing) return true;
  if (word >= Word.Slots + Slot.Size) return (word - Word.Slots) % Slot.Size === Slot.Owner;
  return word === Word.Clock ? (value & 1) !== 0 : CLAIMS.includes(word);
}

export function findLeftover(memory) {
  const word = memory.wordsStoredTo().find((one) => memory.latest[one] !== 0 && isHeld(one, memory.latest[one]));
  return word === undefined ? undefined : `${nameOf(word)} is left at ${memory.latest[word]}`;
}
