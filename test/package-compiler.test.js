// What a user sees of the compiler: its errors, and the positions in all that it writes.
import { SourceMap } from "node:module";
import { join } from "node:path";
import { minify } from "terser";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CHECKOUT, Project } from "./support/project.js";

/** The line and column, from 1, at which a text first has a fragment. */
function positionOf(text, fragment) {
  expect(text).toContain(fragment);
  const lines = text.slice(0, text.indexOf(fragment)).split("\n");
  return [lines.length, lines.at(-1).length + 1];
}

function originOf(project, output, fragment) {
  const [line, column] = positionOf(project.read(output), fragment);
  const entry = new SourceMap(JSON.parse(project.read(`${output}.map`))).findEntry(line - 1, column - 1);
  return [entry.originalSource, entry.originalLine + 1, entry.originalColumn + 1];
}

const BANK = `import { atomic, shared } from "ts-atomic";

@shared
export class Account {
  constructor(public balance: number) {}

  withdraw(amount: number): void {
    this.balance -= amount;
    if (this.balance < 0) throw new RangeError("overdrawn");
  }
}

export function pay(from: Account, amount: number) {
  atomic { from.withdraw(amount); return "paid"; }
}

export const payTwice = atomic((from: Account) => {
  pay(from, 1);
  pay(from, 100);
});
`;

const MAIN = `import { spawn } from "ts-atomic";
import { Account, payTwice } from "./bank.js";

try {
  if (process.argv[2] === "worker") await spawn(payTwice, new Account(5));
  else payTwice(new Account(5));
} catch (error) {
  console.log((error as Error).stack);
}
`;

describe("a program that compiles", () => {
  const compilerOptions = { sourceMap: true, inlineSources: true, declaration: true, declarationMap: true };
  let project;
  beforeAll(async () => {
    project = await new Project({ "src/bank.ts": BANK, "src/main.ts": MAIN }, { compilerOptions }).build();
  });
  afterAll(() => project?.remove());

  test("has a source map of the text as it was written", () => {
    expect(JSON.parse(project.read("out/bank.js.map")).sourcesContent).toEqual([BANK]);
    for (const fragment of ['"overdrawn"', '"paid"']) {
      expect(originOf(project, "out/bank.js", fragment)).toEqual(["../src/bank.ts", ...positionOf(BANK, fragment)]);
    }
  });

  test.each(["main", "worker"])("has stack traces of the user's lines in the %s thread", async (thread) => {
    const stack = await project.run("main", { args: [thread], nodeArgs: ["--enable-source-maps"] });
    const lines = [...stack.matchAll(/src[\\/]bank\.ts:(\d+):/g)].map(([, line]) => Number(line));
    const lineOf = (fragment) => positionOf(BANK, fragment)[0];
    expect(lines).toEqual(["new RangeError", "from.withdraw", "pay(from, 100)"].map(lineOf));
    expect(stack).toContain(`bank.ts:${positionOf(BANK, "new RangeError").join(":")}`);
    expect(stack).not.toMatch(/out[\\/]bank\.js/);
  });

  test("has declarations of what the user wrote, which lead back to it", () => {
    const declarations = project.read("out/bank.d.ts");
    expect(declarations).toContain("export declare function pay(from: Account, amount: number): string;");
    expect(declarations).toContain("export declare const payTwice: (from: Account) => void;");
    expect(declarations).toMatch(/class Account {\s+balance: number;\s+constructor\(balance: number\);\s+withdraw/);
    expect(declarations).not.toContain("ts-atomic/abi");
    for (const name of ["withdraw", "payTwice"]) {
      expect(originOf(project, "out/bank.d.ts", name)).toEqual(["../src/bank.ts", ...positionOf(BANK, name)]);
    }
  });
});

test("a module refuses to load if a minifier has renamed what its barriers name", async () => {
  const source =
    "const box = { _count: 1 };\ntry { atomic { box._count++; throw 0; } } catch {}\nconsole.log(box._count);";
  const project = await new Project({ "src/main.ts": source }).build();
  onTestFinished(() => project.remove());
  const mangled = (regex) => minify(project.read("out/main.js"), { module: true, mangle: { properties: { regex } } });
  project.write({ "out/other.js": (await mangled(/^\$private/)).code, "out/own.js": (await mangled(/^_/)).code });
  expect(await project.run("other")).toBe("1\n");
  await expect(project.run("own")).rejects.toThrow(/property _count of app\/src\/main\.ts was renamed/);
});

const MISTAKES = `import { shared, spawn } from "ts-atomic";

export function mistakes(flag: boolean): number {
  let assigned: number, unassigned: number;
  atomic { const wrong: string = 1; assigned = wrong.length; if (flag) unassigned = 1; }
  atomic
  {
    return assigned + unassigned + missing;
  }
}

@shared
export class Job {
  callback: () => void = () => {};
}

function hidden(): void {}
void spawn(hidden);
void spawn(async () => 1);
`;

describe("a program with mistakes", () => {
  let result;
  beforeAll(async () => {
    const project = new Project({ "src/mistakes.ts": MISTAKES }, { cold: true });
    result = await project.compile();
    project.remove();
  });

  const expected = [
    ["a type error in a block", "wrong: string", /TS2322/],
    ["a variable that a block may not assign", "unassigned + missing", /TS2454/],
    ["an unknown name", "missing", /TS2304/],
    ["a field that cannot be shared", "callback", /TS90007: The field Job\.callback cannot be shared: .+\. \w+/],
    ["spawn of an unexported function", "hidden);", /TS90013: .*hidden, which is not exported.*Export a named/],
    ["spawn of a closure", "async ()", /TS90013: .*a closure.*Export a named function/],
  ];

  test.each(expected)("is told of %s, at its place", (_, fragment, message) => {
    const place = `src/mistakes.ts(${positionOf(MISTAKES, fragment)})`;
    expect(result.stdout.split("\n").find((line) => line.startsWith(place)) ?? result.stdout).toMatch(message);
    expect(result.stdout).toContain(place);
  });

  test("fails, and is told of nothing else", () => {
    expect(result.status).not.toBe(0);
    expect(result.stdout.match(/error TS/g)).toHaveLength(expected.length);
  });
});

describe("a program built without the compiler", () => {
  const uses = {
    "atomic(fn)": "atomic(() => 1);",
    atomically: "atomically(() => 1);",
    "@atomic": "class A { @atomic run() {} }",
    "@atomic()": "class A { @atomic() run() {} }",
    "@shared": "@shared class A {}",
  };
  const files = Object.values(uses).map((use, index) => [
    `src/${index}.ts`,
    `import { atomic, atomically, shared } from "ts-atomic";\n${use}`,
  ]);
  let project, result;
  beforeAll(async () => {
    project = new Project({ ...Object.fromEntries(files), "src/block.ts": "atomic { }" });
    result = await project.node([join(CHECKOUT, "node_modules/typescript/bin/tsc"), "--pretty", "false"]);
  });
  afterAll(() => project?.remove());

  test.each(Object.keys(uses).map((name, index) => [name, index]))(
    "throws at %s, with the set-up",
    async (_, index) => {
      await expect(project.run(index)).rejects.toThrow(/"transform": "ts-atomic\/transformer".*tspc.*NOT_COMPILED/s);
    },
  );

  test("neither builds nor runs a block", async () => {
    expect(result.stdout).toMatch(/^src\/block\.ts\(1,1\): error/);
    await expect(project.run("block")).rejects.toThrow("atomic is not defined");
  });
});
