// Harmless code that must compile in a transaction, and give what it gives outside one. Each entry is a function's body.

export const PRELUDE = `
import assert, { ok, strictEqual } from "node:assert";
import strict from "node:assert/strict";
import { Buffer as ImportedBuffer } from "node:buffer";
import { randomUUID } from "node:crypto";
import { EOL, platform } from "node:os";
import path, { basename } from "node:path";
import * as posix from "node:path/posix";
import { performance as importedPerformance } from "node:perf_hooks";
import querystring from "node:querystring";
import { fileURLToPath, pathToFileURL, URL as ImportedURL } from "node:url";
import * as util from "node:util";
import { AtomicError, stats } from "ts-atomic";

enum Colour { Red, Green }
const enum Size { Small = 1, Large }
namespace Geometry {
  export const unit = 2;
  export let calls = 0;
  export function area(side: number) { calls++; return side * unit; }
  export class Point { constructor(public x = 0) {} }
}
class HttpError extends Error {
  constructor(readonly status: number, options?: ErrorOptions) {
    super("status " + status, options);
    this.name = new.target.name;
    Object.setPrototypeOf(this, new.target.prototype);
    Error.captureStackTrace?.(this, HttpError);
  }
}
abstract class Shape { abstract area(): number; toString() { return "area " + this.area(); } }
class Square extends Shape { constructor(private side: number) { super(); } area() { return this.side ** 2; } }
class Stack<T> extends Array<T> { top() { return this.at(-1); } }
class Counts extends Map<string, number> { add(key: string) { return this.set(key, (this.get(key) ?? 0) + 1); } }
interface Clock { now(): number }
const clock: Clock = { now: () => 5 };
function overloaded(value: string): string;
function overloaded(value: number): number;
function overloaded(value: unknown) { return value; }
function assertDefined<T>(value: T): asserts value is NonNullable<T> { if (value == null) throw new TypeError("missing"); }
const compose = <T,>(...steps: ((value: T) => T)[]) => (value: T) => steps.reduce((done, step) => step(done), value);
const increment = compose<number>((n) => n + 1, Math.abs);
const { max, floor } = Math;
const { keys } = Object;
const { isArray } = Array;
const hasOwn = Object.prototype.hasOwnProperty;
const { signal } = new AbortController();
const encoder = new TextEncoder();
const collator = new Intl.Collator("en");
const money = new Intl.NumberFormat("en", { style: "currency", currency: "USD" });
const failure = (body: () => unknown) => { try { body(); } catch (error) { return (error as { code?: string }).code; } };
`;

export const everyday = {
  URL: `const url = new URL("/a?b=1#c", "https://example.org");
    return [url.pathname, url.searchParams.get("b"), url.toString(), String(url), JSON.stringify(url), URL.canParse("x")];`,
  "node:url": `return [new ImportedURL("a:b").href, fileURLToPath(pathToFileURL("/a b")).endsWith("a b")];`,
  URLSearchParams: `const query = new URLSearchParams({ a: "1", b: "x y" });
    return [query.toString(), query.has("a"), query.getAll("b"), querystring.stringify({ a: 1 })];`,
  "iterating URLSearchParams": `const query = new URLSearchParams("a=1&b=2"), seen: string[] = [];
    query.forEach((value) => seen.push(value));
    for (const [key] of query) seen.push(key);
    return [seen, [...query.values()], Object.fromEntries(query)];`,
  "signals and the platform": `signal.throwIfAborted();
    return [signal.aborted, new DOMException("a").message, platform(), util.types.isDate(1)];`,
  path: `return [path.join("a", "..", "b"), basename("a/b.ts", ".ts"), posix.extname("a.b"), path.win32.join("a", "b"), path.sep, EOL];`,
  "path as a callback": `return ["a/b.c", "d/e"].map(path.dirname);`,
  TextEncoder: `return [new TextDecoder().decode(encoder.encode("é")), new TextEncoder().encode("ab").length];`,
  Buffer: `const bytes = Buffer.from("abcd");
    return [bytes.toString("hex"), bytes.readUInt16BE(0), Buffer.concat([bytes, Buffer.alloc(1)]).length,
      Buffer.byteLength("é"), ImportedBuffer.isBuffer(bytes), bytes.subarray(1).equals(bytes), btoa("a"), atob("YQ==")];`,
  assert: `assert(true); ok(1); assert.equal(1, 1); strictEqual("a", "a"); assert.deepStrictEqual([{}], [{}]);
    strict(true); strict.equal(1, 1); strict.deepEqual([1], [1]); assert.match("a", /a/); assert.throws(() => assertDefined(null));
    return [failure(() => assert(false)), failure(() => strict.deepEqual([1], [2]))];`,
  util: `return [util.format("%s %d", "a", 1), util.inspect({ a: new Set([1]) }), util.isDeepStrictEqual([1], [1])];`,
  "clocks and chance": `return [Date.now(), performance.now(), importedPerformance.now(), process.hrtime(), process.hrtime.bigint(),
    process.uptime(), Math.random(), randomUUID(), crypto.randomUUID(), process.cwd()].map((value) => typeof value);`,
  process: `return [process.env.NO_SUCH_VARIABLE, process.argv.length, process.platform, process.argv.includes("x")];`,
  structuredClone: `return structuredClone({ a: [new Date(0)], b: new Map([[1, 2]]) });`,
  "Error subclasses": `try { throw new HttpError(404, { cause: 1 }); } catch (error) {
    return error instanceof HttpError && [error.name, error.status, error.cause, error.toString(), typeof error.stack]; }`,
  "errors of all kinds": `return [new AggregateError([1], "a").errors, TypeError("b").message, new AtomicError("LIMIT", "c").code];`,
  "the package's own readers": `return stats().engine;`,
  enums: `return [Colour[Colour.Green], Size.Large, Object.values(Colour), Colour.Red.toFixed(1)];`,
  "a local enum": `enum Local { A = 3, B } return [Local.B, Local[3]];`,
  namespaces: `return [Geometry.area(3), new Geometry.Point(1).x];`,
  "abstract classes": `const shapes: Shape[] = [new Square(2)]; return [shapes.join(), \`\${shapes[0]}\`, shapes[0].area()];`,
  "subclasses of built-ins": `const stack = new Stack<number>(); stack.push(1, 2);
    return [stack.top(), stack.map((n) => n + 1).length, [...new Counts().add("a").add("a")]];`,
  "interfaces and overloads": `const value = [clock.now()].at(0); assertDefined(value); return [value, overloaded("a")];`,
  "composed functions": `return increment(-3);`,
  "detached built-ins": `return [max(1, 2), floor(1.5), keys({ a: 1 }), isArray([]), hasOwn.call({ a: 1 }, "a"),
    Object.prototype.toString.call([]), Array.prototype.slice.call("ab"), Math.max.apply(null, [1, 2])];`,
  "built-ins as callbacks": `return [["1", ""].filter(Boolean).map(Number), [1].map(String), ["1.5"].map(parseFloat), [[1], 2].filter(Array.isArray)];`,
  strings: `return ["a-b".split("-").map((part) => part.toUpperCase().padEnd(2, ".")), "aXb".replace(/x/i, (x) => x + x),
    [..."a1b2".matchAll(/\\d/g)].map(([digit]) => digit), String.raw\`\\n\${1}\`, encodeURIComponent("a b"), "b".localeCompare("a")];`,
  numbers: `return [(1234.5).toLocaleString("en"), (2n ** 70n).toString(16), Number.parseInt("7"), BigInt(3), Number.isInteger(1)];`,
  Intl: `return [["b", "A"].sort(collator.compare), money.format(1), new Intl.DateTimeFormat("en", { timeZone: "UTC" }).format(0)];`,
  dates: `const date = new Date("2020-01-31"); date.setUTCMonth(5); return [date.toISOString(), +date, Date.UTC(2000, 0)];`,
  JSON: `return JSON.parse(JSON.stringify({ a: 1, b: new Date(0) }, null, 2), (_, value) => value);`,
  objects: `const { a, ...rest } = Object.assign({}, { a: 1 }, Object.fromEntries([["b", 2]]));
    return [a, Object.entries(rest), Object.freeze({ ...rest }), Object.create(null), Reflect.ownKeys(rest), rest.hasOwnProperty("b")];`,
  "arrays and collections": `const list: readonly number[] = Array.from({ length: 3 }, (_, i) => i);
    const seen: ReadonlySet<number> = new Set(list);
    return [list.flatMap((n) => [n, n]).sort((a, b) => b - a), [...seen.keys()], Array(2).fill(0), new WeakMap().has({}),
      [...list.entries()], seen.values().next(), new Map([[1, 2]]).entries().next().value, list[Symbol.iterator]().next()];`,
  "typed arrays": `const view = new DataView(new ArrayBuffer(4)); view.setUint16(0, 258);
    return [new Uint8Array(view.buffer).join(), Float64Array.of(2, 1).sort(), Uint8Array.from([1])];`,
  "iterables and array-likes by their interfaces": `const total = (items: Iterable<number>) => { const it = items[Symbol.iterator]();
    let sum = 0; for (let step; !(step = it.next()).done; ) sum += step.value; return sum; };
    function* two(): IterableIterator<number> { yield 2; }
    return [total([1, 2]), total(two()), two().next().value];`,
  "symbols and regular expressions": `const key = Symbol("k"); return [{ [key]: 1 }[key], key.toString(), new RegExp("(?<x>a)").exec("a")?.groups];`,
  "I/O that is only prepared": `const later = () => setTimeout(() => {}, 1); const task = async () => 1; return [typeof later, typeof task];`,
};
