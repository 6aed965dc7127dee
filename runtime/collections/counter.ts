import { AtomicError, describe } from "../errors.js";
import { CONTENTS } from "../objects/contents.js";
import { addressIn, objectAt } from "../objects/tables.js";
import { addToTally, newTally, totalOf } from "../objects/tallies.js";
import { shared } from "../spellings.js";
import { joining } from "./spellings.js";
import type { Table } from "./table.js";

/** Additions commute: transactions that only add never conflict. */
@shared
export class SharedCounter {
  #tally!: Table<number>;

  constructor() {
    this.#create();
  }

  /** A transaction that reads it conflicts with every addition. */
  @joining
  get value(): number {
    return totalOf(addressIn(this.#tally));
  }

  @joining
  add(amount = 1): void {
    if (typeof amount !== "number") {
      throw new AtomicError("BAD_ARGUMENT", `A SharedCounter adds numbers, not ${describe(amount)}.`);
    }
    addToTally(addressIn(this.#tally), amount);
  }

  /** @internal */
  [CONTENTS](): object {
    return { value: this.value };
  }

  @joining
  #create(): void {
    this.#tally = objectAt<Table<number>>(newTally());
  }
}
