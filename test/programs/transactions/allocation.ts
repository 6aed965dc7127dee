// A transaction on numbers and references allocates nothing on the JavaScript heap.
// Run with a young generation that holds a whole batch, so that no collection can hide an allocation.
import assert from "node:assert/strict";
import { getHeapSpaceStatistics } from "node:v8";
import { atomic, shared } from "ts-atomic";
import { cases } from "../support/cases.js";

@shared
class Link {
  next: Link | null = null;

  constructor(public amount: number) {}

  @atomic
  give(other: Link, amount: number): void {
    this.amount -= amount;
    other.amount += amount;
  }
}

const head = new Link(0.5);
for (let i = 0, last = head; i < 8; i++) last = last.next = new Link(i + 0.25);
const other = new Link(0.5);

const rotate = atomic((list: Link): void => {
  const first = list.next as Link;
  let last = first;
  while (last.next !== null) last = last.next;
  list.next = first.next;
  first.next = null;
  last.next = first;
});

function isSolvent(list: Link): boolean {
  atomic {
    let total = 0;
    for (let link: Link | null = list; link !== null; link = link.next) total += link.amount;
    return total > 0;
  }
}

function replace(list: Link): void {
  atomic {
    const made = new Link(0);
    made.amount = list.amount * 1.5;
    list.next = made;
  }
}

/** Has more barriers than V8 inlines. */
function blend(a: Link, b: Link, c: Link, d: Link): void {
  atomic {
    a.amount = (b.amount + c.amount) / 2.5 + 0.1;
    b.amount = (c.amount + d.amount) / 2.5 + 0.1;
    c.amount = (d.amount + a.amount) / 2.5 + 0.1;
    d.amount = (a.amount + b.amount) / 2.5 + 0.1;
    a.amount = (c.amount + d.amount) / 2.5 + 0.1;
    b.amount = (d.amount + a.amount) / 2.5 + 0.1;
  }
}

const quartet = [1, 2, 3, 4].map((amount) => new Link(amount));

const ROUNDS = 20_000;
const youngBytes = (): number =>
  getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_used_size ?? NaN;

/** Code boxes its doubles until V8 has optimised it, so this takes the best of several batches. */
function bytesPerCall(run: () => unknown, batches: number): number {
  let least = Infinity;
  for (let batch = 0; batch < batches && least >= 1; batch++) {
    const before = youngBytes();
    for (let i = 0; i < ROUNDS; i++) run();
    const grown = youngBytes() - before;
    if (grown >= 0) least = Math.min(least, grown / ROUNDS);
  }
  return least;
}

const allocatesNothing = (run: () => unknown) => (): void => {
  const bytes = bytesPerCall(run, 30);
  assert.ok(bytes < 1, `${bytes} bytes for each transaction`);
};

await cases({
  "the measure sees one small object"() {
    const kept: unknown[] = [undefined];
    assert.ok(bytesPerCall(() => (kept[0] = { kept }), 5) >= 16);
  },
  "writing numbers": allocatesNothing(() => head.give(other, 1)),
  "many fractions": allocatesNothing(() => blend(quartet[0], quartet[1], quartet[2], quartet[3])),
  "writing references": allocatesNothing(() => rotate(head)),
  reading: allocatesNothing(() => isSolvent(other)),
  "making a shared object": allocatesNothing(() => replace(other)),
});
