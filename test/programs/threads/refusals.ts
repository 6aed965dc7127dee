// Bad input that shows only at run time.
import assert from "node:assert/strict";
import { configure, root, spawn, stats, unpack } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { echo } from "./jobs.js";

function refuses(body: () => unknown, code: string, message: RegExp): void {
  isRefusal(thrownBy(body), code, message);
}

function unexported(): void {}

await cases({
  "an unknown engine"() {
    refuses(() => configure({ engine: "tl3" }), "BAD_CONFIG", /"tl3".*htm\+norec, htm\+tl2, norec, tl2, lock/);
  },

  "a bad heap size"() {
    for (const heapMegabytes of [0, -1, NaN, Infinity, 1e6, "64", null] as number[]) {
      refuses(() => configure({ heapMegabytes }), "BAD_CONFIG", /heapMegabytes is .*from 1 to 4000/);
    }
  },

  "other bad settings, of which none takes effect"() {
    refuses(() => configure({ engine: "tl2", stallMs: -1 }), "BAD_CONFIG", /stallMs is -1.*positive/);
    refuses(() => configure({ heapMB: 1 } as object), "BAD_CONFIG", /no setting heapMB.*heapMegabytes/);
    refuses(() => configure("tl2" as never), "BAD_CONFIG", /Pass an object/);
    same(stats().engine, "htm+norec");
  },

  "spawn of a closure, of an unexported function, or of no function"() {
    for (const fn of [() => 1, unexported, undefined] as (() => void)[]) {
      refuses(() => spawn(fn), "BAD_SPAWN", /a worker cannot import.*Pass an exported top-level function/);
    }
  },

  "an argument that cannot be sent"() {
    refuses(() => spawn(echo, () => 1), "NOT_SHAREABLE", /spawn\(echo\).*Pass shared objects/s);
  },

  "bad arguments of root and unpack"() {
    refuses(() => root(1 as never, () => 1), "BAD_ARGUMENT", /takes a name and a function/);
    refuses(() => root("symbol", () => Symbol.iterator), "NOT_SHAREABLE", /root\("symbol"\) cannot hold/);
    refuses(() => unpack({}), "NOT_SHAREABLE", /result of pack/);
  },

  async "a module that spawns again while a worker loads it"() {
    await assert.rejects(import("./spawns-on-load.js"), (error) =>
      isRefusal(error, "BAD_SPAWN", /while a worker loaded .*spawns-on-load\.js.*isMainThread/),
    );
  },
});
