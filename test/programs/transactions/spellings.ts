// A body that writes and then throws leaves no trace exactly if it was a transaction.
import * as stm from "ts-atomic";
import { atomic, atomically, atomic as transactional, atomically as now } from "ts-atomic";
import { cases, same, thrownBy } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import { atomically as starred, reExported, sharedAgain, spoil, Spoiler } from "./spellings/elsewhere.js";
import * as foreign from "./spellings/foreign.js";

class Methods {
  base = 40;

  @atomic
  bare(cell: Cell): void {
    spoil(cell);
  }

  @atomic()
  called(cell: Cell): void {
    spoil(cell);
  }

  @atomic({ name: "named" })
  withOptions(cell: Cell): void {
    spoil(cell);
  }

  @stm.atomic
  qualified(cell: Cell): void {
    spoil(cell);
  }

  @reExported
  static onClass(cell: Cell): void {
    spoil(cell);
  }

  @transactional
  plus(amount: number): number {
    return this.base + amount;
  }
}

@sharedAgain
class Renamed {
  value = 0;
}

const methods = new Methods();

const transactions: Record<string, (cell: Cell) => unknown> = {
  block(cell) {
    atomic {
      spoil(cell);
    }
  },
  // prettier-ignore
  "brace on the next line"(cell) {
    atomic // a comment
    {
      spoil(cell);
    }
  },
  "block beside someone else's atomic": foreign.block,
  arrow: atomic((cell: Cell) => spoil(cell)),
  function: atomic(function (cell: Cell) {
    spoil(cell);
  }),
  "function of another module": atomic(spoil),
  "with options": atomic((cell: Cell) => spoil(cell), { name: "named" }),
  atomically: (cell) => atomically(() => spoil(cell)),
  "atomically, by name"(cell) {
    const body = (): void => spoil(cell);
    atomically(body);
  },
  "constructor and method of another module": (cell) => atomically(() => new Spoiler(cell)),
  "@atomic": (cell) => methods.bare(cell),
  "@atomic()": (cell) => methods.called(cell),
  "@atomic(options)": (cell) => methods.withOptions(cell),
  "@namespace.atomic": (cell) => methods.qualified(cell),
  "static method": Methods.onClass,
  "renamed atomic": transactional((cell: Cell) => spoil(cell)),
  "renamed atomically": (cell) => now(() => spoil(cell)),
  "namespace atomic": stm.atomic((cell: Cell) => spoil(cell)),
  "namespace atomically": (cell) => stm.atomically(() => spoil(cell)),
  "re-export": reExported((cell: Cell) => spoil(cell)),
  "export *": (cell) => starred(() => spoil(cell)),
};

function leftBy(run: (cell: Cell) => unknown): number {
  const cell = new Cell();
  same((thrownBy(() => run(cell)) as Error).message, "spoilt");
  return cell.value;
}

await cases({
  ...Object.fromEntries(Object.entries(transactions).map(([name, run]) => [name, () => same(leftBy(run), 0)])),

  "someone else's atomic is left alone"() {
    const shadowed = (cell: Cell): void => {
      const atomically = (body: () => void): void => body();
      atomically(() => spoil(cell));
    };
    same([foreign.wrapped, foreign.runNow, shadowed, spoil].map(leftBy), [1, 1, 1, 1]);
  },

  "a wrapped function keeps its this, name and length"() {
    function scale(this: { factor: number }, value: number, offset = 0): number {
      return this.factor * value + offset;
    }
    const literal = atomic(function sum(this: { factor: number }, a: number, b: number) {
      return this.factor + a + b;
    });
    const owner = { factor: 2, scale: atomic(scale), literal };
    same([owner.scale(3, 1), owner.scale.name, owner.scale.length], [7, "scale", 1]);
    same([owner.literal(3, 1), literal.name, literal.length], [6, "sum", 2]);
    same([methods.plus(2), methods.plus.name, methods.plus.length], [42, "plus", 1]);
  },

  "@shared is known under another name"() {
    const object = new Renamed();
    same(stm.unpack(structuredClone(stm.pack(object))) === object, true);
  },
});
