import { readFileSync } from "node:fs";
import { shared, SharedCounter, SharedMap, SharedQueue } from "ts-atomic";

@shared
export class Census {
  readonly unread = new SharedQueue<string>();
  readonly counts = new SharedMap<string, number>();
  /** Every line adds to it. A number field would make every pair of lines conflict. */
  readonly total = new SharedCounter();
}

export const wordsIn = (text: string): string[] => text.toLowerCase().match(/\p{L}+/gu) ?? [];

/** Takes files until there are none left. */
export function reader({ unread, counts, total }: Census): void {
  for (let path; (path = unread.tryTake()) !== undefined;) {
    for (const line of readFileSync(path, "utf8").split("\n")) {
      const words = wordsIn(line);
      atomic {
        for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
        total.add(words.length);
      }
    }
  }
}
