// The constants of runtime/memory/layout.ts. They are erased from its JavaScript, but its declarations have them.
import { readFileSync } from "node:fs";

const declarations = readFileSync(new URL("../../dist/types/runtime/memory/layout.d.ts", import.meta.url), "utf8");

const membersIn = (body) =>
  [...body.matchAll(/^ +(\w+) = (\S+?),?$/gm)].map(([, name, value]) => [name, Number(value)]);

export const layout = Object.fromEntries(
  [...declarations.matchAll(/const enum (\w+) \{([^]*?)^\}/gm)].map(([, name, body]) => [
    name,
    Object.fromEntries(membersIn(body)),
  ]),
);

const { Cell, Limit, Orec, Rescue, Slot, Word } = layout;

function below(members, offset) {
  const [name, start] = Object.entries(members).reduce(
    (best, one) => (one[1] <= offset && one[1] > best[1] ? one : best),
    ["", -1],
  );
  return offset === start ? name : `${name}+${offset - start}`;
}

const inTable = (name, offset, members) =>
  `${name}[${Math.floor(offset / members.Size)}].${below(members, offset % members.Size)}`;

/** What a trace calls a word of the heap. */
export function nameOf(word) {
  if (word >= Cell.FirstBlock * 2) return `cell ${(word >> 1) - Cell.FirstBlock}${word & 1 ? " (high)" : ""}`;
  if (word >= Word.End) return below(Cell, word >> 1);
  if (word >= Word.Slots && word < Word.Committing) return inTable("Slots", word - Word.Slots, Slot);
  if (word >= Word.RescueLogs && word < Word.Filters) {
    const { Claim, Length, Abandoned, Entries, Size } = Rescue;
    return inTable("RescueLogs", word - Word.RescueLogs, { Claim, Length, Abandoned, Entries, Size });
  }
  const isOrec = word >= Word.Orecs && word < Word.Orecs + Limit.Orecs * Orec.Size;
  return isOrec ? inTable("Orecs", word - Word.Orecs, Orec) : below(Word, word);
}
