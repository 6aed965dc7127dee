// Holds the table of effects against the engine that runs the tests.
import { runInNewContext } from "node:vm";
import * as $ from "ts-atomic/abi";
import { expect, test } from "vitest";
import { effectOf } from "../../runtime/contract/effects.ts";
import { atomically } from "./ordinary/by-hand.js";

const { getPrototypeOf } = Object;
const segments = new Intl.Segmenter().segment("");

const hidden = {
  TypedArray: getPrototypeOf(Int8Array),
  "Iterator.prototype": getPrototypeOf(getPrototypeOf([].values())),
  "ArrayIterator.prototype": getPrototypeOf([].values()),
  "MapIterator.prototype": getPrototypeOf(new Map().values()),
  "SetIterator.prototype": getPrototypeOf(new Set().values()),
  "StringIterator.prototype": getPrototypeOf(""[Symbol.iterator]()),
  "RegExpStringIterator.prototype": getPrototypeOf("".matchAll(/a/g)),
  "Generator.prototype": getPrototypeOf(function* () {}).prototype,
  "AsyncGenerator.prototype": getPrototypeOf(async function* () {}).prototype,
  "AsyncIterator.prototype": getPrototypeOf(getPrototypeOf(async function* () {}).prototype),
  "Segments.prototype": getPrototypeOf(segments),
  "SegmentIterator.prototype": getPrototypeOf(segments[Symbol.iterator]()),
  ...(globalThis.Iterator && {
    "IteratorHelper.prototype": getPrototypeOf([].values().drop(0)),
    "WrapForValidIterator.prototype": getPrototypeOf(globalThis.Iterator.from({ next() {} })),
  }),
};

/** A fresh context has the language's globals and none of Node's. */
const globals = runInNewContext("Object.getOwnPropertyNames(globalThis)").filter(
  (name) => !["globalThis", "WebAssembly", "console"].includes(name),
);

function* functionsOf(value, name) {
  if (Object(value) !== value) return;
  // No program can call these two to any purpose.
  if (typeof value === "function" && name !== "TypedArray" && name !== "Function.prototype") yield [name, value];
  for (const key of Reflect.ownKeys(value)) {
    // Node adds `prepareStackTrace`, a hook that programs replace and do not call.
    if (key === "constructor" || key === "prepareStackTrace") continue;
    const member = typeof key === "symbol" ? `[Symbol.${key.description.split(".")[1]}]` : `.${key}`;
    yield* functionsOf(Object.getOwnPropertyDescriptor(value, key).value, name + member);
  }
}

const builtIns = [...globals.map((name) => [name, globalThis[name]]), ...Object.entries(hidden)].flatMap(
  ([name, value]) => [...functionsOf(value, name)],
);

test("every built-in function is classified", () => {
  expect(builtIns.length).toBeGreaterThan(450);
  expect(builtIns.map(([name]) => name).filter((name) => !effectOf(name) && !effectOf(`new ${name}`))).toEqual([]);
});

test("the runtime refuses just those that the table calls unsafe", () => {
  const refuses = (check, fn) => {
    try {
      return typeof atomically(() => check(fn)) !== "function";
    } catch (error) {
      if (error.code !== "UNSAFE_CALL") throw error;
      return true;
    }
  };
  const disagreements = builtIns.flatMap(([name, fn]) =>
    [
      [name, $.callee],
      [`new ${name}`, $.constructible],
    ]
      .filter(([entry]) => effectOf(entry) && !(name.startsWith("Temporal") && (entry === name) === "prototype" in fn))
      .filter(([entry, check]) => refuses(check, fn) !== (effectOf(entry).kind === "unsafe"))
      .map(([entry]) => entry),
  );
  expect(disagreements).toEqual([]);
});

test("every versioned built-in has a version, which treats a wrong receiver as the built-in does", () => {
  const errorOf = (body) => {
    try {
      body();
    } catch (error) {
      return /version is not/.test(error.message) ? error.message : error.name;
    }
  };
  for (const [name, fn] of builtIns.filter(([name]) => effectOf(name)?.kind === "versioned")) {
    const found = errorOf(() => atomically(() => $.callee(fn).call(undefined)));
    expect(found, name).toBe(errorOf(() => fn.call(undefined)));
  }
});

test("names and callbacks are as the compiler asks for them", () => {
  expect(effectOf("Math.floor").kind).toBe("constant");
  expect(effectOf("setTimeout")).toEqual({ kind: "unsafe", reason: "a timer" });
  expect(effectOf("Array.from").callbacks).toEqual([1]);
  for (const name of ["new Map", "Array.prototype[Symbol.iterator]", "console.log", "new Intl.NumberFormat"]) {
    expect(effectOf(name), name).toBeDefined();
  }
  expect(effectOf("constructor")).toBeUndefined();
});
