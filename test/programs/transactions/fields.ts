// What a field holds comes back the same, in a transaction or outside, in this thread or another.
import { inspect } from "node:util";
import { atomically, shared } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath } from "../support/cells.js";
import { action, finish } from "../support/schedule.js";

type Value = number | boolean | string | null | undefined | Cell;

@shared
class Fields {
  mixed: Value;
  number = 0;
  text = "";
  flag = false;
  link?: Cell | null;
}

@shared
class Named {
  static count = 0;
  readonly before: number;
  readonly name: string;
  readonly after: number;
  readonly nested: Cell;

  constructor(name: string) {
    this.before = 1;
    this.name = name;
    this.after = atomically(() => ++Named.count);
    this.nested = new Cell(this.before + this.after);
  }
}

/** Shows itself before it is built, so its constructor's writes have barriers. */
@shared
class Registered {
  static latest: Registered | null = null;
  readonly name: string;
  readonly size: number;
  readonly cell: Cell;

  constructor(name: string) {
    Registered.latest = this;
    this.name = name;
    this.size = atomically(() => name.length);
    this.cell = new Cell(this.size);
  }
}

@shared
class Savings extends Cell {
  #rate = 2;

  get yearly(): number {
    return this.value * this.#rate;
  }

  reprice(rate: number): void {
    this.#rate = rate;
  }
}

/** The heap tags its other values with the high word of this number. */
const LOOKS_TAGGED = new Float64Array(new Uint32Array([3, 0xffe5a5a5]).buffer)[0];

const NUMBERS = [0, -0, NaN, Infinity, -Infinity, 0.1, 2 ** 53, -Number.MAX_VALUE, Number.MIN_VALUE, LOOKS_TAGGED];
const TEXTS = ["", "a", "ÿ\0", "日本語", "\ud83d", "x".repeat(100_000)];

const read = action((object: Fields, key: keyof Fields) => object[key]);
const reprice = action((savings: Savings) => (savings.reprice(3), savings instanceof Savings));

function roundTrips<K extends keyof Fields>(
  key: K,
  values: Fields[K][],
  get: (object: Fields) => unknown,
  set: (object: Fields, value: Fields[K]) => unknown,
): void {
  for (const value of values) {
    const [inside, outside, undone] = [new Fields(), new Fields(), new Fields()];
    const ownWrite = atomically(() => (set(inside, value), get(inside)));
    const fresh = atomically(() => {
      const made = new Fields();
      set(made, value);
      return made;
    });
    set(outside, value);
    set(undone, value);
    thrownBy(() => {
      atomic {
        set(undone, values[0]);
        throw new Error("undo");
      }
    });
    read(inside, key);
    const copies = [finish(), ownWrite, get(inside), get(fresh), atomically(() => get(outside)), get(undone)];
    same(
      copies.map((copy) => Object.is(copy, value)),
      copies.map(() => true),
    );
  }
}

await cases({
  numbers: () =>
    roundTrips(
      "number",
      NUMBERS,
      (o) => o.number,
      (o, value) => (o.number = value),
    ),
  strings: () =>
    roundTrips(
      "text",
      TEXTS,
      (o) => o.text,
      (o, value) => (o.text = value),
    ),
  booleans: () =>
    roundTrips(
      "flag",
      [false, true],
      (o) => o.flag,
      (o, value) => (o.flag = value),
    ),
  references: () =>
    roundTrips(
      "link",
      [null, undefined, new Cell(), new Savings()],
      (o) => o.link,
      (o, value) => (o.link = value),
    ),
  unions: () =>
    roundTrips(
      "mixed",
      [null, undefined, true, false, new Cell(), ...NUMBERS, ...TEXTS],
      (o) => o.mixed,
      (o, value) => (o.mixed = value),
    ),

  "readonly fields can be read at once, however much the constructor allocates"() {
    for (const name of ["short", "long".repeat(20_000)]) {
      const count = Named.count + 1;
      const seen = atomically(() => {
        leaveFastPath();
        const made = new Named(name);
        return [made.before, made.name === name, made.after, made.nested.value];
      });
      same(seen, [1, true, count, count + 1]);
      const shown = atomically(() => {
        leaveFastPath();
        const made = new Registered(name);
        return [made.name === name, made.size, made.cell.value];
      });
      same(shown, [true, name.length, name.length]);
    }
  },

  "a shared class is an ordinary class"() {
    const savings = new Savings(5);
    reprice(savings);
    same([finish(), savings.yearly, savings instanceof Cell], [true, 15, true]);
    same([JSON.stringify(savings), inspect(savings)], ['{"value":5}', "Savings { value: 5 }"]);
    const holder = new Fields();
    holder.link = savings;
    same(
      atomically(() => new Map<unknown, string>([[savings, "found"]]).get(holder.link)),
      "found",
    );
  },

  "a value that cannot be shared is refused after a rollback"() {
    const object = new Fields();
    const refusal = thrownBy(() => {
      atomic {
        object.number = 1;
        object.mixed = Math.max as never;
      }
    });
    isRefusal(refusal, "NOT_SHAREABLE", /Fields\.mixed cannot hold the function max.*Store a number/);
    const lookalike = { value: 1 };
    isRefusal(
      thrownBy(() => atomically(() => (object.link = lookalike))),
      "NOT_SHAREABLE",
      /Fields\.link .* Cell.*new Cell\(\)/,
    );
    same([object.number, object.mixed, object.link], [0, undefined, undefined]);
  },
});
