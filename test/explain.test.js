// The option `explain`, each kind of elision that it shows, and the files that the compiler must leave alone.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CHECKOUT, Project } from "./support/project.js";

// Each case has the reason for its elisions, and a program. A comment gives all that is said of its line.
const CASES = {
  "the transaction's own variables": [
    "variable is the transaction's own",
    `let outer = 0;
    export const run = atomic(() => {
      let own = 0;
      own++; // elided write own
      outer = own; // kept write outer
    });`,
  ],
  "readonly fields": [
    "readonly",
    `export const run = atomic((node: Node) => {
      const id = node.id; // elided read node.id
      return id + node.value; // kept read node.value
    });`,
  ],
  "shared objects that it has just made": [
    "made in this transaction",
    `export const run = atomic((old: Node) => {
      const made = new Node(1);
      made.value = 2; // elided write made.value
      old.next = made; // kept write old.next
      made.value = 3; // kept write made.value
    });`,
  ],
  "ordinary objects that it has just made": [
    "made in this transaction",
    `export const run = atomic((old: { n: number }) => {
      const made = { n: 0 };
      made.n = 1; // elided write made.n
      old.n = 1; // kept write old.n
    });`,
  ],
  "objects that a function made for it": [
    "made in this transaction",
    `const kept = { n: 0 };
    const makeRecord = () => ({ n: 0 }), findRecord = () => kept;
    function makeNode() { return new Node(1); }
    export const run = atomic(() => {
      const record = makeRecord(), found = findRecord(), node = makeNode();
      record.n = 1; // elided write record.n
      found.n = 1; // kept write found.n
      node.value = 1; // elided write node.value
    });`,
  ],
  "repeated reads": [
    "earlier access",
    `function anything() {}
    export const run = atomic((node: Node) => {
      const first = node.value; // kept read node.value
      const second = node.value; // elided read node.value
      anything();
      return first + second + node.value; // kept read node.value
    });`,
  ],
  "reads after writes": [
    "earlier access",
    `export const run = atomic((node: Node, other: Node) => {
      node.value = 1; // kept write node.value
      const known = node.value; // elided read node.value
      other.value = 2; // kept write other.value
      return known + node.value; // kept read node.value
    });`,
  ],
  "repeated undo entries": [
    "earlier write",
    `class Tally { n = 0; }
    let outer = 0;
    export const run = atomic((tally: Tally) => {
      tally.n = 1; // kept write tally.n
      tally.n = 2; // elided write tally.n
      outer = 1; // kept write outer
      outer = 2; // elided write outer
    });`,
  ],
  "nothing that an outer transaction made": [
    "made in this transaction",
    `export const run = atomic(() => {
      const record = { n: 0 }, node = new Node(1);
      record.n = 1; // elided write record.n
      atomic {
        record.n = 2; // kept write record.n
        node.value = 2; // kept write node.value
      }
    });`,
  ],
};

const pathOf = (name) => `src/case-${Object.keys(CASES).indexOf(name)}.ts`;
const textOf = (name) => `import { atomic } from "ts-atomic"; import { Node } from "./node.js";\n${CASES[name][1]}`;

const UNTOUCHED = {
  "src/untouched.ts": `// A comment, and  odd   spacing.
    import { readFileSync } from "node:fs";
    import { run } from "./case-0.js";
    export enum Level { Low, High }
    export class Logger { #lines: string[] = []; log(line = "") { this.#lines.push(line); try { run(); } finally { this.#lines.pop(); } } }
    export async function load(path: string) { for (const [i] of readFileSync(path).entries()) await i; }
    export const text = "atomic { }";`,
  "src/namesake.ts": `const atomic = <T,>(fn: () => T) => fn();
    let count = 0;
    atomic(() => count++);
    export { count };`,
};

const FILES = {
  ...Object.fromEntries(Object.keys(CASES).map((name) => [pathOf(name), textOf(name)])),
  ...UNTOUCHED,
  "src/node.ts": `import { shared } from "ts-atomic";
    @shared export class Node { value = 0; next: Node | null = null; constructor(readonly id: number) {} }`,
};
const compilerOptions = { lib: ["es2023"], declaration: true, sourceMap: true };

async function explain(plugin) {
  const project = new Project(FILES, { plugin: { explain: true, ...plugin }, compilerOptions });
  const { status, stdout, stderr } = await project.compile();
  expect([status, stderr], stdout).toEqual([0, ""]);
  const report = { project, accesses: [], totals: [] };
  for (const text of stdout.trimEnd().split("\n")) {
    const access = /^(\S+):(\d+):(\d+): (kept|elided): (read|write) (.+?): (.+)$/.exec(text);
    const total = /^(\S+): (\d+) of (\d+) barriers elided$/.exec(text);
    expect(access ?? total, text).not.toBeNull();
    const [, file, line, column, verdict, kind, expression, reason] = access ?? total;
    if (access) report.accesses.push({ file, line: +line, column: +column, verdict, kind, expression, reason });
    else report.totals.push([file, Number(total[2]), Number(total[3])]);
  }
  return report;
}

let on, off;

beforeAll(async () => {
  on = await explain();
  off = await explain({ elide: false });
});
afterAll(() => [on, off].forEach((report) => report?.project.remove()));

describe("explain", () => {
  test.each(Object.keys(CASES))("shows the elision of %s", (name) => {
    const accesses = on.accesses.filter(({ file }) => file === pathOf(name));
    const expected = textOf(name)
      .split("\n")
      .flatMap((text, index) => (text.includes("// ") ? [`${index + 1} ${text.split("// ")[1]}`] : []));
    expect(accesses.map((one) => `${one.line} ${one.verdict} ${one.kind} ${one.expression}`)).toEqual(expected);
    for (const { verdict, reason } of accesses) if (verdict === "elided") expect(reason).toContain(CASES[name][0]);
  });

  test("points at each expression", () => {
    for (const { file, line, column, expression } of on.accesses.filter(({ file }) => file.includes("case")))
      expect(FILES[file].split("\n")[line - 1].substr(column - 1, expression.length)).toBe(expression);
  });

  test("sums up each file that has barriers", () => {
    const sums = [...new Set(on.accesses.map(({ file }) => file))].map((path) => {
      const accesses = on.accesses.filter(({ file }) => file === path);
      return [path, accesses.filter(({ verdict }) => verdict === "elided").length, accesses.length];
    });
    expect(on.totals).toEqual(sums);
  });

  test("shows that elide: false keeps the barriers on all but local variables", () => {
    expect(off.accesses).toHaveLength(on.accesses.length);
    expect(off.accesses.filter(({ verdict }) => verdict === "elided").map((one) => one.expression)).toEqual(["own"]);
  });
});

test("a file that no transaction reaches is emitted as tsc emits it", async () => {
  // It rejects the atomic block, and emits all the same.
  await on.project.node([join(CHECKOUT, "node_modules/typescript/bin/tsc"), "--outDir", "tsc", "--noCheck"]);
  for (const name of ["untouched", "namesake"]) {
    for (const extension of ["js", "js.map", "d.ts"])
      expect(on.project.read(`out/${name}.${extension}`)).toBe(on.project.read(`tsc/${name}.${extension}`));
  }
  expect(on.project.read("out/node.js")).not.toBe(on.project.read("tsc/node.js"));
});
