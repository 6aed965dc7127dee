// The heap has 8 MB.
import { atomically, retry, shared, stats } from "ts-atomic";
import { cases, same } from "../support/cases.js";
import { action, finish } from "../support/schedule.js";
import { putToSleep } from "./bedtime.js";
import { aheadOfSleepers, untilAsleep } from "./sleep.js";

@shared
class Page {
  next: Page | undefined;
  constructor(public text: string) {}
}

const TEXT = "x".repeat(4000);

function makeChain(megabytes: number): Page {
  const first = new Page("");
  for (let i = 0; i < megabytes * 250; i++) {
    const page = new Page(TEXT + i);
    page.next = first.next;
    first.next = page;
  }
  return first;
}

/** Makes garbage until the heap shrinks. */
function collect(): void {
  const scrap = new Page("");
  for (let i = 0, before = 0; stats().heapBytes >= before; i++) {
    before = stats().heapBytes;
    scrap.text = TEXT + i;
  }
}

const awaitText = (book: Page): string => atomically(() => book.next?.text || retry());
const awaitPage = action(awaitText);
const litterAndWait = action((book: Page) => {
  makeChain(5);
  return awaitText(book);
});

await cases({
  "what a sleeper read outlives a collection, and still wakes it"() {
    const book = new Page("");
    atomically(() => void (book.next = new Page("")));
    awaitPage(book);
    putToSleep();
    collect();
    untilAsleep();
    atomically(() => ((book.next as Page).text = "written"));
    same(finish(), "written");
  },

  "what it read is reclaimed before it wakes"() {
    const book = new Page("");
    atomically(() => void (book.next = new Page("")));
    awaitPage(book);
    putToSleep();
    aheadOfSleepers(() => {
      atomically(() => void (book.next = undefined));
      collect();
      atomically(() => void (book.next = new Page("new")));
    });
    same(finish(), "new");
  },

  "a sleeper gives up its lost handles when another thread needs the room"() {
    const book = new Page("");
    litterAndWait(book);
    putToSleep();
    const chain = makeChain(5);
    untilAsleep();
    book.next = new Page("done");
    same([finish(), chain.next?.text], ["done", TEXT + 1249]);
  },
});
