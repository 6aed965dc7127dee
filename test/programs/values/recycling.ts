// Runs in a heap of one megabyte, where the addresses of strings, bigints and plain data are soon used again.
import { shared } from "ts-atomic";
import { cases, isOptimistic, same } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import { action, finish, note, takeNotes, unnoticed } from "../support/schedule.js";

@shared
class Box {
  constructor(public value: unknown) {}
}

@shared
class Fixed {
  constructor(readonly value: unknown) {}
}

@shared
class Link {
  constructor(public fixed: Fixed) {}
}

const KINDS: ((n: number) => unknown)[] = [
  (n) => `text ${n}`,
  (n) => `${n}`.padEnd(300, "é"),
  (n) => BigInt(n) << 200n,
  (n) => ({ n, list: [`${n}`, [n]] }),
];

function churn(box: Box, valueOf: (n: number) => unknown, bytes: number): void {
  const padding = new Box("");
  for (let n = 0; n < bytes / 1000; n++) {
    box.value = valueOf(n);
    padding.value = "x".repeat(1000);
    same(box.value, valueOf(n));
  }
}

const replaceAndChurn = action((link: Link, kind: number) => {
  link.fixed = new Fixed(KINDS[kind](-2));
  churn(new Box(0), KINDS[(kind + 1) % KINDS.length], 3e6);
});

await cases({
  "a cached value is not taken for the next at its address"() {
    for (const valueOf of KINDS) churn(new Box(0), valueOf, 4e6);
  },

  "nor is it when nothing else has been read since the collection"() {
    // The heap has room for only a few of these, so some number of writes comes round to the same address.
    const box = new Box(0);
    let n = 0;
    for (const valueOf of [(n: number) => `${n}`.padEnd(100_000), (n: number) => new Array(12_000).fill(n)]) {
      for (let writes = 1; writes <= 12; writes++) {
        for (let i = 0; i < writes; i++) box.value = valueOf(++n);
        same(box.value, valueOf(n));
      }
    }
  },

  "all that plain data refers to stays alive"() {
    const make = (): unknown => ({ text: "kept", big: 1n << 99n, inner: [[new Date(1)]], cell: new Cell(7) });
    const box = new Box(make());
    churn(new Box(0), KINDS[0], 3e6);
    same(box.value, make());
  },

  "an attempt that reads a value after it was reclaimed starts again"() {
    for (let kind = 0; kind < KINDS.length && isOptimistic; kind++) {
      const link = new Link(new Fixed(0));
      atomic {
        link.fixed = new Fixed(KINDS[kind](-1));
      }
      replaceAndChurn(link, kind);
      atomic {
        const fixed = link.fixed;
        unnoticed.meanwhile();
        // A readonly field has no barrier to notice the collection.
        const value = fixed.value;
        note(value);
      }
      finish();
      same([takeNotes(), link.fixed.value], [[KINDS[kind](-2)], KINDS[kind](-2)]);
    }
  },
});
