// A shared class behaves as an ordinary one: each observation is made of both, and the two must agree.
import assert from "node:assert/strict";
import { inspect, isDeepStrictEqual } from "node:util";
import { atomically, shared } from "ts-atomic";
import { cases, same, thrownBy } from "../support/cases.js";
import { action, finish } from "../support/schedule.js";
import * as ordinary from "./ordinary-shapes.js";
import * as sharedShapes from "./shapes.js";

type Shapes = typeof ordinary;
const twins = sharedShapes as unknown as Shapes;

const observations: Record<string, (shapes: Shapes) => unknown> = {
  construction: ({ Square, Shape }) => [{ ...new Square(2) }, Square.length, Square.name, Shape.length],
  "order of initialisation": ({ Square }) => new Square(3, "big").log,
  "methods, super and abstract members": ({ Square }) => [new Square(3).describe(), `${new Square(1)}`],
  accessors({ Square }) {
    const square = new Square(2);
    square.perimeter = 12;
    return [square.perimeter, square.side, square.area];
  },
  "#private members"({ Square, Shape }) {
    const [a, b] = [new Square(1), new Square(2)];
    a.touch();
    return [a.touch(), a.sameTouches(b), a.ownTouches, Shape.isShape(a), Shape.isShape({}), Shape.isShape({ ...a })];
  },
  generics: ({ Pair, Square }) => [new Pair(1n, ["a"]).swap().first, new Pair(new Square(4), null).first.area],
  instanceof({ Square, Shape, Pair }) {
    const square: unknown = new Square(1);
    return [Square, Shape, Pair, Object].map((type) => square instanceof type);
  },
  prototypes: ({ Square }) => [
    new Square(1).constructor === Square,
    Object.getPrototypeOf(new Square(1)) === Square.prototype,
  ],
  identity({ Square, Pair }) {
    const square = new Square(1);
    const pair = new Pair(square, new Square(1));
    const [map, weak] = [new Map([[square, 1]]), new WeakSet([square])];
    return [
      pair.first === square,
      pair.second === square,
      map.get(pair.first),
      map.has(pair.second),
      weak.has(pair.first),
    ];
  },
  keys({ Square }) {
    const square = new Square(1);
    const listed: string[] = [];
    for (const key in square) listed.push(key);
    return [listed, Object.keys(square), Object.entries(square), "side" in square, Object.hasOwn(square, "side")];
  },
  "spread, rest and assign"({ Square }) {
    const { side, ...rest } = Object.assign(new Square(1), { side: 7 });
    return [side, rest, Object.assign({}, new Square(2))];
  },
  JSON: ({ Square, Pair }) => JSON.stringify(new Pair(new Square(1), { when: new Date(0), squares: [new Square(2)] })),
  structuredClone: ({ Square, Pair }) => structuredClone(new Pair(new Square(1), { when: new Date(0), big: 1n })),
  "deep equality": ({ Square, Pair }) => [
    isDeepStrictEqual(new Pair(new Square(1), [2]), new Pair(new Square(1), [2])),
    isDeepStrictEqual(new Pair(new Square(1), [2]), new Pair(new Square(2), [2])),
    isDeepStrictEqual(new Pair(1, 2), { first: 1, second: 2 }),
    assert.deepStrictEqual(new Square(1), new Square(1)),
  ],
  printing({ Square, Pair }) {
    const pair = new Pair<unknown, unknown>(new Square(1), 0);
    pair.second = { pair, when: new Date(0), holes: new Array(2), deep: [[[new Square(2)]]] };
    return [inspect(pair), inspect(pair, { depth: 0 }), inspect(pair, { depth: null }), inspect([new Square(1)])];
  },
  "own iterators and toJSON": ({ Pair, Money }) => [
    [...new Pair(1, "a")],
    JSON.stringify([new Money(5n)]),
    inspect(new Money(5n)),
  ],
  statics({ Shape, Square }) {
    const before = Shape.made;
    Square.unit();
    return [
      Shape.made - before,
      Square.made - before,
      Shape.KINDS,
      Shape.firstKind,
      Shape.nextId() - Shape.nextId(),
      Object.keys(Shape),
    ];
  },
};

const observeThere = action((name: string, inside: boolean) =>
  inside ? atomically(() => observations[name](twins)) : observations[name](twins),
);
const use = action((square: sharedShapes.Square) => {
  square.perimeter = 20;
  return [square.touch(), square instanceof sharedShapes.Shape, sharedShapes.Shape.nextId(), square];
});

@shared
class Sealed {
  value = 0;
}

await cases({
  ...Object.fromEntries(
    Object.entries(observations).map(([name, observe]) => [
      name,
      () => {
        const expected = observe(ordinary);
        same(observe(twins), expected);
        same(
          atomically(() => observe(twins)),
          expected,
        );
        for (const inside of [false, true]) {
          observeThere(name, inside);
          same(finish(), expected);
        }
      },
    ]),
  ),

  "threads see one instance, and one set of statics"() {
    const square = new sharedShapes.Square(1);
    square.touch();
    const id = sharedShapes.Shape.nextId();
    use(square);
    const [touches, isShape, nextId, returned] = finish() as unknown[];
    same([touches, isShape, nextId, returned === square, square.side], [2, true, id + 1, true, 5]);
  },

  "statics and #private fields roll back"() {
    const { Shape, Square } = sharedShapes;
    const [square, made, id] = [new Square(1), Shape.made, Shape.nextId()];
    thrownBy(() => {
      atomic {
        throw [square.touch(), Shape.nextId(), Square.unit()];
      }
    });
    same([square.touch(), Shape.nextId(), Shape.made], [1, id + 1, made]);
  },

  "adding or deleting a property throws"() {
    const sealed: Partial<Sealed> & { more?: number } = new Sealed();
    for (const alter of [() => (sealed.more = 1), () => delete sealed.value]) {
      assert.throws(alter, TypeError);
      assert.throws(() => atomically(() => alter()), TypeError);
    }
    same({ ...sealed }, { value: 0 });
  },
});
