// Programs that must not compile. A comment `// TS90001 text` marks each line with an error, and part of its message.

const IMPORTS = `import * as fs from "node:fs"; import { readFileSync } from "node:fs"; import { execSync } from "node:child_process";
import { EventEmitter } from "node:events"; import { parentPort } from "node:worker_threads";
import { atomic, atomically, configure, root, shared, spawn } from "ts-atomic"; import { Client, send } from "network";`;

const inBlock = (statement, part) => `${IMPORTS}
export function work() {}
export function run(view: Int32Array, events: EventEmitter, client: Client, promise: Promise<number>) {
  atomic {
    ${statement}; // TS90001 ${part}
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
  ["new Promise(work)", "it is asynchronous"],
  ["promise.then(work)", "it is asynchronous"],
  ["(async () => {})()", "it is async"],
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
  ...Object.fromEntries(calls.map(([statement, part]) => [statement, inBlock(statement, part)])),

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

  "code that is only declared": `declare function native(): void;
    export function run() { atomic { native(); } } // TS90001 known only by its declaration`,

  "async bodies": `${IMPORTS}
    export const a = atomic(async () => 1); // TS90002 not supported yet
    export const b = () => atomically(async () => 1); // TS90002 Await before or after
    export class C { @atomic async run() {} } // TS90002 await
    export async function d(items: AsyncIterable<number>) {
      atomic { for await (const item of items) void item; } // TS90002 await
    }`,
};

export const support = {
  "node_modules/network/package.json": '{ "name": "network", "types": "index.d.ts" }',
  "node_modules/network/index.d.ts": `export function send(text: string): number;
    export class Client { close(): void; get status(): number; }`,
};
