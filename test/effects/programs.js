// Programs that run, each of which prints one JSON value, and the uncompiled packages that they use.

const PRELUDE = `import { atomic, atomically, AtomicError, pure, shared, stats } from "ts-atomic";
const show = (value: unknown) => console.log(JSON.stringify(value));
const caught = (body: () => unknown) => { try { body(); } catch (error) { return error as AtomicError; } throw new Error("No error"); };
`;

const sources = {
  unsafe: `import * as fs from "node:fs";
    import { touch } from "stranger";
    @shared class Cell { value = 0; }
    const cell = new Cell(), list = [0], map = new Map([[1, 1]]), view = new Int32Array(new SharedArrayBuffer(4));
    let count = 0;
    function attempt(action: (path: string) => unknown) {
      const { code, message } = caught(() => {
        atomic {
          cell.value++; list.push(1); map.delete(1); view[0]++; count++;
          action("made.txt");
        }
      });
      return { code, message, state: [cell.value, list, [...map], view[0], count], made: fs.existsSync("made.txt") };
    }
    interface Sink { write(path: string): void }
    class FileSink implements Sink { write(path: string) { fs.writeFileSync(path, ""); } }
    const sink: Sink = new FileSink();
    const untyped: any = fs;
    show({
      "a function of Node": attempt(fs.mkdirSync),
      "a function of a package": attempt(touch),
      "a timer": attempt(setTimeout as never),
      "I/O in a callback": attempt((path) => fs.writeFileSync(path, "")),
      "I/O behind an interface": attempt((path) => sink.write(path)),
      "a call through any": attempt((path) => untyped.writeFileSync(path, "")),
      "an async function": attempt(async (path) => fs.writeFileSync(path, "")),
      "a setter of Node": attempt(() => (new URL("a:b").pathname = "c")),
    });`,

  pure: `import { writeFileSync, existsSync } from "node:fs";
    import { each as strangerEach } from "stranger";
    @shared class Cell { value = 0; }
    const cell = new Cell();
    let calls = 0, total = 0;
    const seen: number[] = [], pushed: number[] = [];
    const add = (n: number) => { total += n; };
    const each = pure((items: number[], visit: (n: number) => void) => { calls++; for (const n of items) visit(n); });
    const foreignEach = pure(strangerEach);
    const push = pushed.push.bind(pushed);
    const body = () => {
      each([1, 2], (n) => { seen.push(n); cell.value += n; });
      each([3], add);
      each([4], (n) => each([n], add));
      foreignEach([5], add);
      each([6], push);
    };
    const state = () => structuredClone({ calls, total, seen, pushed, cell: cell.value });
    caught(() => atomically(() => { body(); throw new Error(); }));
    const undone = state();
    atomically(body);
    const committed = state();
    const write = pure(() => writeFileSync("vouched.txt", ""));
    atomically(write);
    const io = caught(() => atomically(() => each([1], () => writeFileSync("unvouched.txt", "")))).code;
    class Token {}
    const isToken = pure((type: unknown) => type === Token), same = pure((a: unknown, b: unknown) => a === b);
    show({ undone, committed, io, files: [existsSync("vouched.txt"), existsSync("unvouched.txt")],
      identity: atomically(() => [isToken(Token), same(add, add)]), shape: [foreignEach.name, foreignEach.length] });`,

  option: `import { accept, Adder, double, each, keysOf, swallow } from "trusted";
    import { EventEmitter } from "node:events";
    import { createHash } from "node:crypto";
    let total = 0;
    const seen: number[] = [], map = new Map([[1, 1], [2, 2]]);
    function add(n: number) { total += n; }
    class Tracing extends Adder { override add(n: number) { total += n; return super.add(n); } }
    const tracing: Adder = new Tracing(0);
    const events = new EventEmitter().on("add", add);
    class Visitor { visit(n: number) { total += n; } }
    const body = () => {
      tracing.add(10);
      events.emit("add", 100);
      accept({ visitors: [new Visitor()] }, 1000);
      each([1, 2], (n) => { seen.push(n); });
      each([3], add);
      return [double(2), new Adder(1).add(2), [1, 2].map(double), keysOf(map, () => map.delete(1)), createHash("md5").digest("hex").length];
    };
    const state = () => structuredClone([total, seen, [...map.keys()]]);
    caught(() => atomically(() => { body(); throw new Error(); }));
    const undone = state();
    const result = atomically(body);

    // The scan is too long for the fast path once that has written, so the first attempt restarts inside the package.
    @shared class Cell { value = 0; }
    const cell = new Cell();
    let after = 0;
    const countAfter = pure(() => after++);
    atomically(() => { swallow(() => { cell.value++; for (let i = 0; i < 10_000; i++); }); countAfter(); });
    show({ undone, result, committed: state(), swallowed: [cell.value, after, stats().aborts.capacity] });`,

  inspecting: `import assert from "node:assert";
    import { inspect } from "node:util";
    const map = new Map([[1, 1], [2, 2]]), bytes = new Uint8Array(new SharedArrayBuffer(2));
    let count = 0;
    let inside: unknown;
    const keep = pure((value: unknown) => (inside = value));
    caught(() => atomically(() => {
      map.delete(1);
      bytes.set([104, 105]);
      assert.deepStrictEqual({ map }, { map: new Map([[2, 2]]) });
      assert.throws(() => { count++; throw new Error(); });
      keep([inspect({ bytes }), Buffer.from(bytes).toString(), count]);
      throw new Error();
    }));
    show({ inside, after: [map.size, bytes[0], count] });`,

  console: `@shared class Cell { value = 0; }
    const cell = new Cell(), list = [1];
    atomic {
      console.log("before", list);
      list.push(2);
      for (let i = 0; i < 1000; i++) cell.value++;
      for (let i = 0; i < 10_000; i++);
      ["callback"].forEach((text) => console.info(text));
      console.error("error", cell);
    }
    caught(() => atomically(() => { console.log("thrown"); throw new Error(); }));
    console.log("restarts", stats().aborts.capacity);`,
};

const EACH = "export function each(items, visit) { for (const item of items) visit(item); }";
const EACH_TYPE = "export function each<T>(items: T[], visit: (item: T) => void): void;";

export const programs = {
  ...Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}.ts`, PRELUDE + text])),

  "node_modules/stranger/package.json": '{ "name": "stranger", "type": "module", "main": "index.js" }',
  "node_modules/stranger/index.d.ts": `export function touch(path: string): void; ${EACH_TYPE}`,
  "node_modules/stranger/index.js": `import { writeFileSync } from "node:fs";
    export const touch = (path) => writeFileSync(path, ""); ${EACH}`,

  "node_modules/trusted/package.json": '{ "name": "trusted", "type": "module", "main": "index.js" }',
  "node_modules/trusted/index.d.ts": `${EACH_TYPE}
    export function double(n: number): number;
    export function keysOf<K>(map: Map<K, unknown>, first: () => void): K[];
    export function accept(options: object, n: number): void;
    export function swallow(body: () => void): void;
    export class Adder { constructor(base: number); add(n: number): number; }`,
  "node_modules/trusted/index.js": `${EACH}
    export const double = (n) => n * 2;
    export const keysOf = (map, first) => (first(), [...map.keys()]);
    export const accept = ({ visitors }, n) => visitors.forEach((visitor) => visitor.visit(n));
    export function swallow(body) { try { body(); } catch {} }
    export class Adder { #base; constructor(base) { this.#base = base; } add(n) { return this.#base + n; } }`,
};
