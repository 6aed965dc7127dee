// Libraries that were compiled with ts-atomic, used from another package's transactions.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { errorsByFile } from "./effects/diagnostics.js";
import { ENGINES, Project } from "./support/project.js";

const LEDGER = {
  "src/index.ts": `export * from "./accounts.js";
    export * from "./plain.js";
    export * from "./later.js";
    export { default as bump } from "./bump.js";`,
  "src/later.ts": `export async function addLater(counter: { n: number }) { const { n } = counter; await null; counter.n = n + 1; }
    export async function inTransaction<T>(work: () => Promise<T>) { atomic { return await work(); } }`,
  "src/bump.ts": "export default (counter: { n: number }) => counter.n++;",
  "src/accounts.ts": `import { shared } from "ts-atomic";
    @shared export class Account {
      static opened = 0;
      #moves = 0;
      constructor(readonly owner: string, public balance = 0) { Account.opened++; }
      deposit(amount: number) { this.balance += amount; this.#moves++; }
      get moves() { return this.#moves; }
    }
    export function move(from: Account, to: Account, amount: number) { from.deposit(-amount); to.deposit(amount); }`,
  "src/plain.ts": `import { appendFileSync } from "node:fs";
    export let issued = 0;
    export const nextId = () => ++issued;
    export class Journal {
      lines: string[] = [];
      add(line: string) { this.lines.push(this.format(line)); }
      format(line: string) { return line; }
      set title(text: string) { this.lines[0] = text; }
      flush() { save(this.lines.join()); }
    }
    export interface Visitor { visit(n: number): void }
    export function each(items: number[], visit: (n: number) => void) { for (const item of items) visit(item); }
    export function accept(options: { visitor: Visitor }) { options.visitor.visit(7); }
    export function adder(list: number[]) { return (n: number) => list.push(n); }
    export function* range(end: number) { for (let i = 0; i < end; i++) yield i; }
    export const tools = { clear(list: number[]) { list.length = 0; } };
    export namespace text { export function shout(line: string) { return line.toUpperCase(); } }
    function write(line: string) { appendFileSync("saved.txt", line); }
    export function save(line: string) { write(line); }
    export async function load() { return 1; }`,
};

const COUNTERS = {
  "src/index.ts": `import { atomic, shared } from "ts-atomic";
    @shared export class Counter { value = 0; add() { this.value++; } }
    export const addTwice = atomic((counter: Counter) => { counter.add(); counter.add(); });
    export function reset(counter: Counter) { counter.value = 0; }`,
};

const APP = {
  "src/rollback.ts": `import { atomically, shared } from "ts-atomic";
    import { Account, accept, adder, bump, each, issued, Journal, move, nextId, range, text, tools } from "ledger";
    import { addTwice, Counter } from "counters";
    @shared class Savings extends Account { interest = 0; }
    class Loud extends Journal { formatted = 0; override format(line: string) { this.formatted++; return text.shout(line); } }
    class Sum { total = 0; visit(n: number) { this.total += n; } }
    const a = new Account("a", 10), b = new Savings("b"), journal = new Loud(), sum = new Sum(), counter = new Counter();
    const list = [0], spare = [1], tally = { n: 0 }, append = adder(list);
    let total = 0;
    const body = () => {
      move(a, b, 3); b.interest++; new Account("c");
      journal.add("x"); journal.add("y"); journal.title = "t";
      each([...range(3)], (n) => { total += n; });
      accept({ visitor: sum });
      append(nextId()); tools.clear(spare); bump(tally); addTwice(counter);
    };
    const state = () => JSON.stringify({ a, b, moves: a.moves, opened: Account.opened, journal, sum, list, spare, tally, total, issued, counter });
    console.log(state());
    try { atomically(() => { body(); throw "undo"; }); } catch (error) { if (error !== "undo") throw error; }
    console.log(state());
    atomically(body);
    console.log(state());`,
  "src/work.ts": `import { type Account, move } from "ledger";
    export function shuffle(a: Account, b: Account) {
      let torn = 0;
      for (let i = 0; i < 3000; i++) atomic { move(a, b, 1); if (a.balance + b.balance !== 0) torn++; }
      return torn;
    }`,
  "src/threads.ts": `import { spawn } from "ts-atomic";
    import { Account } from "ledger";
    import { shuffle } from "./work.js";
    const a = new Account("a"), b = new Account("b");
    console.log(JSON.stringify([await Promise.all([spawn(shuffle, a, b), spawn(shuffle, a, b)]), b.balance, a.moves]));`,
  "src/awaits.ts": `import { addLater, inTransaction } from "ledger";
    const counter = { n: 0 }, rate = { n: 1 };
    const work = async () => { const { n } = rate; await addLater(counter); return n; };
    const all = Promise.all([inTransaction(work), inTransaction(work)]);
    rate.n = 2;
    console.log(JSON.stringify([await all, counter.n]));`,
  "src/hidden.ts": `import { existsSync } from "node:fs";
    import { save } from "ledger";
    function run(action: (line: string) => void) { atomic { action("x"); } }
    try { run(save); } catch (error) { console.log((error as { code: string }).code, existsSync("saved.txt")); }
    save("x");
    console.log(existsSync("saved.txt"));`,
  "src/refused.ts": `import { Journal, load, save } from "ledger";
    import { type Counter, reset } from "counters";
    export function run(counter: Counter) {
      atomic {
        save("x");
        new Journal().flush();
        load();
        reset(counter);
      }
    }`,
  "src/stale.ts": `import { nextId } from "stale";
    atomic { nextId(); }`,
};

function library(name, files, plugin) {
  const packageJson = { name, exports: "./out/index.js" };
  return new Project(files, { plugin, packageJson, compilerOptions: { declaration: true, lib: ["es2023"] } }).build();
}

let ledger, counters, app, errors;

beforeAll(async () => {
  ledger = await library("ledger", LEDGER, { instrumentExports: true });
  counters = await library("counters", COUNTERS);
  // What another version of the compiler would have made differs in just these two numbers.
  const stale = {
    "node_modules/stale/package.json": '{ "name": "stale", "type": "module", "exports": "./plain.js" }',
    "node_modules/stale/plain.d.ts": ledger.read("out/plain.d.ts").replace(/"version":\d+/, '"version":0'),
    "node_modules/stale/plain.js": ledger.read("out/plain.js").replace(/(requireVersion\w*\)?\()\d+/, "$10"),
  };
  app = new Project({ ...APP, ...stale }, { compilerOptions: { lib: ["es2023"] } });
  app.link("ledger", ledger.folder);
  app.link("counters", counters.folder);
  errors = errorsByFile(await app.compile());
});
afterAll(() => [ledger, counters, app].forEach((project) => project?.remove()));

test("only the calls that are unsafe fail to compile", () => {
  expect(errors().filter(({ file }) => !/refused|stale/.test(file))).toEqual([]);
});

test.each(["htm+norec", "tl2"])("functions, classes and callbacks roll back and commit (%s)", async (engine) => {
  const [before, undone, committed] = (await app.run("rollback", { engine })).trim().split("\n");
  expect(undone).toBe(before);
  expect(JSON.parse(committed)).toEqual({
    a: { owner: "a", balance: 7 },
    b: { owner: "b", balance: 3, interest: 1 },
    moves: 1,
    opened: 3,
    journal: { lines: ["t", "Y"], formatted: 2 },
    sum: { total: 7 },
    list: [0, 1],
    spare: [],
    tally: { n: 1 },
    total: 3,
    issued: 1,
    counter: { value: 2 },
  });
});

test.each(ENGINES)("a library's shared class is atomic across workers (%s)", async (engine) => {
  expect(JSON.parse(await app.run("threads", { engine }))).toEqual([[0, 0], 6000, 6000]);
});

test("a library's async transaction takes in its own helpers and its user's callbacks", async () => {
  expect(JSON.parse(await app.run("awaits"))).toEqual([[2, 2], 2]);
});

describe("an export that no transaction may call", () => {
  test("is a compile error at the user's line, with the chain inside the library", () => {
    expect(errors("src/refused.ts").map(({ line, code, message }) => [line, code, message])).toEqual([
      [5, "TS90001", expect.stringMatching(/save \(.*plain.ts:\d+:\d+\) -> write \(.*\) -> appendFileSync/)],
      [6, "TS90001", expect.stringMatching(/Journal.flush \(.*\) -> save .* -> appendFileSync/)],
      [7, "TS90002", expect.stringContaining("it is async")],
      [8, "TS90001", expect.stringContaining('"instrumentExports"')],
    ]);
  });

  test("throws where the compiler cannot see the call, and works outside transactions", async () => {
    expect(await app.run("hidden")).toBe("UNSAFE_CALL false\ntrue\n");
  });
});

describe("the output of another version", () => {
  test("is refused by the compiler", () => {
    expect(errors("src/stale.ts")).toMatchObject([
      { line: 2, code: "TS90015", message: expect.stringMatching(/^stale\/plain.d.ts .* version 0 .* Rebuild/) },
    ]);
  });

  test("is refused when it loads", async () => {
    const { status, stderr } = await app.node(["out/stale.js"]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/AtomicError: .*plain.ts was compiled for version 0 .* Rebuild[^]*code: 'INCOMPATIBLE'/);
  });
});
