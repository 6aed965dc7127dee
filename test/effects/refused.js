// Programs that must not compile. A comment `// TS90001 text` marks each line with an error, and part of its message.

const IMPORTS = `import * as fs from "node:fs"; import { readFileSync } from "node:fs"; import { execSync } from "node:child_process";
import { EventEmitter } from "node:events"; import { parentPort } from "node:worker_threads";
import { atomic, atomically, configure, root, shared, spawn } from "ts-atomic"; import { Client, send } from "network";`;

const inBlock = (statement, part, code = "TS90001") => `${IMPORTS}
export function work() {}
export async function run(view: Int32Array, events: EventEmitter, client: Client, promise: Promise<number>) {
  atomic {
    ${statement}; // ${code} ${part}
  }
}`;

const calls = [
  ['readFileSync("x")', "readFileSync"],
  ['fs.writeFileSync("x", "")', "fs.writeFileSync"],
  ['fs.promises.readFile("x")', "fs.promises.readFile"],
  ['const { rmSync } = fs; rmSync("x")', "rmSync"],
  ['const remove = fs.rmSync; remove("x")', "remove"],
  ['["x"].forEach(fs.unlinkSync)', "fs.unlinkSync"],
  ['fs.rmSync.call(undefined, "x")', "fs.rmSync"],
  ['execSync("true")', "execSync"],
  ['process.stdout.write("x")', "process.stdout.write"],
  ["process.exit(1)", "process.exit"],
  ["process.nextTick(work)", "process.nextTick"],
  ["parentPort?.postMessage(1)", "postMessage"],
  ['events.emit("x")', '"pure": ["events"]'],
  ['fetch("")', "it is I/O"],
  ["setTimeout(work, 1)", "it is a timer"],
  ["globalThis.setInterval(work, 1)", "it is a timer"],
  ["setImmediate(work)", "it is a timer"],
  ["queueMicrotask(work)", "it is asynchronous"],
  ["new Promise(work)", "it is async", "TS90002"],
  ["promise.then(work)", "it is async", "TS90002"],
  ["(async () => {})()", "Make the transaction's body async", "TS90002"],
  ['await fs.promises.readFile("x")', "pure(fn)"],
  ['await fs.promises.writeFile("x", "")', "onCommit(fn)"],
  ['import("node:os")', "it loads a module"],
  ["Atomics.add(view, 0, 1)", "other threads see at once"],
  ["Atomics.wait(view, 0, 1)", "Atomics.wait"],
  ['eval("1")', "has not seen"],
  ["spawn(work)", "it starts a thread"],
  ["configure({})", "the whole process"],
  ['send("x")', '"pure": ["network"]'],
  ["new Client()", '"pure": ["network"]'],
  ["client.close()", "client.close"],
  ["client.status", "client.status"],
  ["Buffer.alloc(4).writeInt32LE(1)", "writeInt32LE"],
  ['new URLSearchParams().set("a", "b")', ".set"],
];

export const refused = {
  ...Object.fromEntries(calls.map((call) => [call[0], inBlock(...call)])),

  "I/O behind each spelling": `${IMPORTS}
    export const a = atomic(() => send("a")); // TS90001 send
    export const b = () => atomically(() => send("b")); // TS90001 send
    export const c = atomic(send); // TS90001 send
    export const d = () => root("d", () => send("d")); // TS90001 send
    function named() { send("e"); } // TS90001 named
    export const e = atomic(named);
    export class F { @atomic run() { send("f"); } } // TS90001 F.run`,

  "I/O behind each kind of call": `${IMPORTS}
    class Base { constructor() { send("a"); } } // TS90001 Base
    class Thing extends Base {
      field = send("b"); // TS90001 Thing
      get value() { return send("c"); } // TS90001 Thing.value
      method() { send("d"); } // TS90001 Thing.method
      unused() { send("e"); }
    }
    function* steps() { yield send("f"); } // TS90001 steps
    const apply = (fn: () => void) => fn();
    export const run = atomic(() => {
      const thing = new Thing();
      thing.method();
      [1].map(() => send("g")); // TS90001 send
      apply(() => send("h")); // TS90001 send
      return [thing.value, ...steps()];
    });`,

  "an iterator that a generator's parameter takes apart": `
    function* first([head]: Generator<number>) { yield head; } // TS90014 advance an iterator
    export function run(numbers: Generator<number>) { atomic { return [...first(numbers)]; } }`,

  "code that is only declared": `declare function native(): void;
    export function run() { atomic { native(); } } // TS90001 known only by its declaration`,

  "async code behind a synchronous transaction": `${IMPORTS}
    async function later() {}
    function start() { void later(); } // TS90002 start
    export const a = atomic(() => start());
    export const b = atomic(async () => { await later(); });
    export const c = atomic(async () => { atomic { void later(); } }); // TS90002 later`,

  "I/O behind an async helper": `${IMPORTS}
    async function notify() { await null; send("a"); } // TS90001 notify
    export class C { @atomic async run() { await notify(); } }`,

  "awaits that cannot be made": `import { atomic, beforeCommit, irrevocable, untracked } from "ts-atomic";
    export const a = atomic(async () => {
      irrevocable(() => 1);
      await null; // TS90017 after irrevocable()
    });
    export const b = atomic(async () => { await null; irrevocable(() => 1); });
    export const c = atomic(async () => beforeCommit(async () => {})); // TS90017 beforeCommit()
    export const d = atomic(async () => untracked(async () => {})); // TS90017 untracked()`,
};

export const support = {
  "node_modules/network/package.json": '{ "name": "network", "types": "index.d.ts" }',
  "node_modules/network/index.d.ts": `export function send(text: string): number;
    export class Client { close(): void; get status(): number; }`,
};
