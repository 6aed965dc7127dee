// Every kind of read, with a plain write that must make the transaction run again, and a near miss that must not.
import assert from "node:assert/strict";
import { pure, shared } from "ts-atomic";
import { cases } from "../support/cases.js";
import { awaiting } from "./meanwhile.js";
import * as outside from "./outside.js";
import { imported, setImported, setOther } from "./outside.js";

let outer = 1;
let unrelated = 1;

class Account {
  static #opened = 0;
  #balance = 1;
  #name = "a";
  accessor limit = 1;
  accessor rate = 1;

  get balance(): number {
    return this.#balance;
  }

  static opened = (): number => Account.#opened;
  static open = (): number => Account.#opened++;

  deposit(): void {
    this.#balance++;
  }

  rename(): string {
    return (this.#name = `${this.#name}b`);
  }

  toString(): string {
    return `${this.#balance}`;
  }
}

class Wrapper {
  readonly #items: number[];

  constructor(items: number[]) {
    this.#items = items;
  }

  toJSON(): number[] {
    return this.#items;
  }
}

class Index extends Map<string, number> {
  constructor(entries: [string, number][]) {
    super(entries);
  }

  count(): number {
    return super.size;
  }
}

@shared
class Holder {
  n = 1;
  data: readonly number[] = [];
}

function world() {
  const base: Record<string, number> = { inherited: 1, spare: 1 };
  const key = {};
  return {
    o: { a: 1, b: 1 } as Record<string, number>,
    deep: { in: { a: 1, b: 1 }, list: [[1, 2]] as [number, number][], gap: undefined as { a: number } | undefined },
    base,
    heir: Object.create(base) as Record<string, number>,
    list: [1, 2, 3],
    spare: [1],
    rows: [{ a: 1, b: 1 }],
    pairs: [["a", 1]] as [string, number][],
    map: new Map([["a", 1]]),
    set: new Set([1]),
    key,
    weakMap: new WeakMap([[key, 1]]),
    weakSet: new WeakSet<object>(),
    date: new Date(0),
    bytes: new Uint8Array(16),
    error: new Error("a"),
    url: new URL("https://example.test/a?b=1"),
    account: new Account(),
    holder: new Holder(),
    lookalike: { n: 1, data: [] } as Holder,
    handler: { run: (): number => 1 },
  };
}

type World = ReturnType<typeof world>;
type Step = (w: World) => unknown;

const flat = ({ a }: Record<string, number>): number => a;
const nested = ({ in: { a } }: World["deep"]): number => a;
const second = ({ b }: Record<string, number>, { a }: Record<string, number>): number => a + b;
const defaulted = ({ a }: Record<string, number>, b = a): number => b;
function* generated({ a }: Record<string, number>): Generator<number> {
  yield a;
}
const sum = pure((rows: { a: number }[]) => rows.reduce((total, { a }) => total + a, 0));
const counter = (() => {
  let [count, spare] = [0, 0];
  return { read: () => count, bump: () => count++, miss: () => spare++ };
})();

const a: Step = (w) => w.o.a++;
const b: Step = (w) => w.o.b++;
const addKey: Step = (w) => (w.o.c = 1);
const element: Step = (w) => w.list[1]++;
const append: Step = (w) => w.list.push(4);
const elsewhere: Step = (w) => w.spare[0]++;
const inner: Step = (w) => w.deep.in.a++;
const beside: Step = (w) => w.deep.in.b++;
const entry: Step = (w) => w.map.set("a", 2);
const newEntry: Step = (w) => w.map.set("z", 2);
const time: Step = (w) => w.date.setTime(5);
const byte: Step = (w) => w.bytes[1]++;
const farByte: Step = (w) => w.bytes[9]++;

// prettier-ignore
const READS: Record<string, [read: Step, hit: Step, miss: Step]> = {
  property: [(w) => w.o.a, a, b],
  "the same value written again": [(w) => w.o.a, a, (w) => (w.o.a = 1)],
  "computed key": [(w) => w.o[String.fromCharCode(97)], a, b],
  "optional chain": [(w) => w.deep?.in?.a, inner, beside],
  "missing key": [(w) => w.o.c, addKey, (w) => (w.o.d = 1)],
  "deleted key": [(w) => w.o.a, (w) => delete w.o.a, (w) => delete w.o.b],
  "deleting a missing key": [(w) => delete w.o.c, addKey, b],
  "logical assignment that does not assign": [(w) => (w.o.a ||= Number("2")), a, b],
  inherited: [(w) => w.heir.inherited, (w) => w.base.inherited++, (w) => w.base.spare++],
  shadowed: [(w) => w.heir.inherited, (w) => (w.heir.inherited = 2), (w) => (w.heir.spare = 2)],
  "new prototype": [(w) => w.heir.inherited, (w) => Object.setPrototypeOf(w.heir, null), b],
  instanceof: [(w) => w.account instanceof Account, (w) => Object.setPrototypeOf(w.account, null), (w) => w.account.rename()],
  "replaced method": [(w) => w.handler.run(), (w) => (w.handler.run = () => 2), b],
  element: [(w) => w.list[1], element, append],
  "beyond the end": [(w) => w.list[3], append, element],
  length: [(w) => w.list.length, append, element],
  at: [(w) => w.list.at(1), element, append],
  "at, from the end": [(w) => w.list.at(-1), append, element],
  "pop of nothing": [(w) => w.rows.slice(1).pop() ?? w.spare.pop(), (w) => w.spare.push(2), element],
  "module variable": [() => outer, () => outer++, () => unrelated++],
  "closure variable": [() => counter.read(), counter.bump, counter.miss],
  "imported variable": [() => imported, () => setImported(imported + 1), () => setOther(5)],
  "through a namespace": [() => outside.imported, () => setImported(imported + 1), () => setOther(6)],
  "private field": [(w) => w.account.balance, (w) => w.account.deposit(), (w) => w.account.rename()],
  "static private field": [() => Account.opened(), Account.open, b],
  "accessor field": [(w) => w.account.limit, (w) => w.account.limit++, (w) => w.account.rate++],
  "ordinary object of a shared type": [(w) => w.lookalike.n, (w) => w.lookalike.n++, b],
  "copied into shared data": [(w) => void (w.holder.data = w.list), element, elsewhere],
  in: [(w) => "c" in w.o, addKey, a],
  "in, present": [(w) => "a" in w.o, (w) => delete w.o.a, a],
  "for...in": [(w) => { const keys = []; for (const key in w.heir) keys.push(key); return keys; }, (w) => (w.base.more = 1), (w) => w.base.spare++],
  "for...of": [(w) => { let n = 0; for (const one of w.list) n += one; return n; }, element, elsewhere],
  "for...of, with a pattern": [(w) => { for (const { a } of w.rows) return a; }, (w) => w.rows[0].a++, (w) => w.rows[0].b++],
  "for...of a Map": [(w) => { for (const [, value] of w.map) return value; }, entry, b],
  "array spread": [(w) => [...w.list], element, elsewhere],
  "argument spread": [(w) => Math.max(...w.list), append, elsewhere],
  "object spread": [(w) => ({ ...w.o }), addKey, inner],
  "Set spread": [(w) => [...w.set], (w) => w.set.add(2), (w) => w.set.add(1)],
  "object pattern": [(w) => { const { a } = w.o; return a; }, a, b],
  "rest of an object": [(w) => { const { a, ...rest } = w.o; return [a, rest]; }, b, inner],
  "array pattern": [(w) => { const [, one] = w.list; return one; }, element, elsewhere],
  "nested pattern": [(w) => { const { in: { a } } = w.deep; return a; }, inner, beside],
  "nested array pattern": [(w) => { const { list: [[one]] } = w.deep; return one; }, (w) => w.deep.list[0][0]++, inner],
  "default of a pattern": [(w) => { const { gap: { a } = w.deep.in } = w.deep; return a; }, inner, beside],
  "assignment pattern": [(w) => { const got = { a: 0 }; ({ in: { a: got.a } } = w.deep); return got; }, inner, beside],
  "pattern of a catch clause": [(w) => { try { throw w.o; } catch ({ a }: ReturnType<typeof JSON.parse>) { return a; } }, a, b],
  parameter: [(w) => flat(w.o), a, b],
  "nested parameter": [(w) => nested(w.deep), inner, beside],
  "two parameters": [(w) => second(w.o, w.deep.in), b, a],
  "parameter before a default": [(w) => defaulted(w.o), a, b],
  "parameter of a generator": [(w) => [...generated(w.o)], a, b],
  "parameter of a callback": [(w) => w.rows.map(({ a }) => a), (w) => w.rows[0].a++, (w) => w.rows[0].b++],
  template: [(w) => `${w.deep.list}`, (w) => w.deep.list[0][0]++, inner],
  "Date as a number": [(w) => +w.date, time, b],
  "Dates compared": [(w) => w.date < new Date(3), time, b],
  "Error as text": [(w) => "" + w.error, (w) => (w.error.message = "b"), b],
  "own toString": [(w) => `${w.account}`, (w) => w.account.deposit(), (w) => w.account.rename()],
  String: [(w) => String(w.list), element, elsewhere],
  includes: [(w) => w.list.includes(4), append, elsewhere],
  "what is searched for": [(w) => w.rows.indexOf(w.deep.in), (w) => w.rows.push(w.deep.in), inner],
  join: [(w) => w.deep.list.join(), (w) => w.deep.list[0][0]++, inner],
  flat: [(w) => w.deep.list.flat(), (w) => w.deep.list[0][0]++, inner],
  flatMap: [(w) => [0].flatMap(() => w.list), element, elsewhere],
  concat: [(w) => [0].concat(w.list), element, elsewhere],
  "array iterator": [(w) => [...w.list.entries()], element, elsewhere],
  "Array.from": [(w) => Array.from(w.list), element, elsewhere],
  apply: [(w) => Math.max.apply(null, w.list), append, elsewhere],
  "built-in as a callback": [(w) => [w.date].map(Number), time, b],
  getTime: [(w) => w.date.getTime(), time, b],
  "new Date": [(w) => new Date(w.date), time, b],
  "Object.keys": [(w) => Object.keys(w.o), addKey, a],
  "Object.values": [(w) => Object.values(w.o), a, inner],
  "Object.entries": [(w) => Object.entries(w.o), a, inner],
  "Object.assign": [(w) => Object.assign({}, w.o), a, inner],
  "Object.hasOwn": [(w) => Object.hasOwn(w.o, "c"), addKey, a],
  "hasOwnProperty, borrowed": [(w) => Object.prototype.hasOwnProperty.call(w.o, "c"), addKey, a],
  "Object.isFrozen": [(w) => Object.isFrozen(w.o), (w) => Object.freeze(w.o), inner],
  "Object.fromEntries": [(w) => Object.fromEntries(w.pairs), (w) => w.pairs[0][1]++, b],
  "Reflect.get": [(w) => Reflect.get(w.o, "a"), a, b],
  "JSON.stringify": [(w) => JSON.stringify(w.deep), inner, b],
  "JSON.stringify, by toJSON": [(w) => JSON.stringify(new Wrapper(w.list)), element, elsewhere],
  "JSON.stringify, with a list of keys": [(w) => JSON.stringify({ x: new Wrapper(w.list), y: 1 }, ["x"]), element, elsewhere],
  structuredClone: [(w) => structuredClone({ maps: [w.map] }), entry, b],
  "Map get": [(w) => w.map.get("a"), entry, newEntry],
  "Map has": [(w) => w.map.has("z"), newEntry, entry],
  "Map size": [(w) => w.map.size, newEntry, entry],
  "Map delete of a missing key": [(w) => w.map.delete("z"), newEntry, entry],
  "Map clear": [(w) => w.map.clear(), newEntry, b],
  "Map forEach": [(w) => { let n = 0; w.map.forEach((one) => (n += one)); return n; }, newEntry, b],
  "new Map": [(w) => new Map(w.pairs), (w) => w.pairs[0][1]++, b],
  "new Map, from a Map": [(w) => new Map(w.map), entry, b],
  "passed to a built-in base": [(w) => new Index(w.pairs).count(), (w) => (w.pairs[0][0] = "b"), b],
  "Set has": [(w) => w.set.has(2), (w) => w.set.add(2), (w) => w.set.add(3)],
  "WeakMap get": [(w) => w.weakMap.get(w.key), (w) => w.weakMap.delete(w.key), (w) => w.weakMap.set({}, 1)],
  "WeakSet has": [(w) => w.weakSet.has(w.key), (w) => w.weakSet.add(w.key), (w) => w.weakSet.add({})],
  "typed array element": [(w) => w.bytes[1], byte, farByte],
  "typed array method": [(w) => w.bytes.subarray(0, 4).includes(1), byte, farByte],
  "typed array iterator": [(w) => [...w.bytes.subarray(0, 4).values()], byte, farByte],
  DataView: [(w) => new DataView(w.bytes.buffer).getInt32(0), byte, farByte],
  Buffer: [(w) => Buffer.from(w.bytes.buffer, 0, 4).toString("hex"), byte, b],
  "getter of Node's": [(w) => w.url.pathname, (w) => (w.url.pathname = "/z"), (w) => (w.url.hash = "z")],
  URLSearchParams: [(w) => w.url.searchParams.get("b"), (w) => w.url.searchParams.set("b", "2"), b],
  "through a proxy": [(w) => new Proxy(w.o, {}).a, a, b],
  "argument of vouched code": [(w) => sum(w.rows), (w) => w.rows[0].a++, b],
};

const attempts = async (read: Step, write: Step): Promise<number> => {
  const w = world();
  return (
    await awaiting(
      () => read(w),
      () => write(w),
    )
  ).attempts;
};

await cases({
  async "a change to what was read is noticed, and a near miss is not"() {
    const wrong = [];
    for (const [name, [read, hit, miss]] of Object.entries(READS)) {
      const counts = [await attempts(read, hit), await attempts(read, miss)];
      if (counts[0] !== 2 || counts[1] !== 1) wrong.push(`${name}: ${counts.join(" and ")} attempts`);
    }
    assert.deepEqual(wrong, []);
  },
});
