// What a transaction may call: compile errors, refusals at run time, vouching, and the console.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { errorsByFile, optionErrors } from "./effects/diagnostics.js";
import { everyday, PRELUDE } from "./effects/everyday.js";
import { programs } from "./effects/programs.js";
import { refused, support } from "./effects/refused.js";
import { Project } from "./support/project.js";

const NO_DOM = { lib: ["es2023"] };

describe("the compiler refuses", () => {
  const pathOf = (name) => `src/case-${Object.keys(refused).indexOf(name)}.ts`;
  let project, errors;

  beforeAll(async () => {
    project = new Project(
      {
        ...support,
        ...Object.fromEntries(Object.entries(refused).map(([name, text]) => [pathOf(name), text])),
        "src/store.ts": `import { appendFileSync } from "node:fs";
export class Store {
  save() { this.#log(); }
  #log() {
    appendFileSync("log", "");
  }
}`,
        "src/shop.ts": `import { Store } from "./store.js";
function checkOut(store: Store) { store.save(); }
export function buy(store: Store) {
  atomic { checkOut(store); }
}`,
      },
      { compilerOptions: NO_DOM },
    );
    errors = errorsByFile(await project.compile());
  });
  afterAll(() => project.remove());

  test.each(Object.keys(refused))("%s", (name) => {
    const expected = refused[name].split("\n").flatMap((text, index) => {
      const [, code, part] = /\/\/ (TS\d+) (.*)/.exec(text) ?? [];
      return code ? [{ file: pathOf(name), line: index + 1, code, message: expect.stringContaining(part) }] : [];
    });
    expect(errors(pathOf(name))).toEqual(expected);
  });

  test("a call in another module, at its own line and with the whole chain", () => {
    expect(errors("src/shop.ts")).toEqual([]);
    const [{ line, message }, ...others] = errors("src/store.ts");
    expect([line, others]).toEqual([5, []]);
    expect(message).toMatch(
      /atomic block \(src\/shop.ts:4:\d+\) -> checkOut \(src\/shop.ts:2:1\) -> Store.save \(src\/store.ts:3:3\) -> Store.#log \(src\/store.ts:4:3\) -> appendFileSync\n/,
    );
    expect(message).toMatch(/Move the call into onCommit\(fn\).*irrevocable\(fn\).*pure\(fn\)/);
  });
});

// Which declarations TypeScript takes for `URL`, `console` or `setTimeout` depends on whether it has the browser's.
describe.each([
  ["with the browser's types", undefined],
  ["with only Node's types", NO_DOM.lib],
])("everyday code %s", (_, lib) => {
  let project, errors, outcomes;

  beforeAll(async () => {
    const cases = Object.entries(everyday).map(
      ([name, body], index) => `function case${index}() { ${body} }
        outcomes[${JSON.stringify(name)}] = [outcome(() => case${index}()), outcome(() => { atomic { return case${index}(); } })];`,
    );
    const main = `${PRELUDE}
      const outcomes: Record<string, string[]> = {};
      const outcome = (body: () => unknown) => { try { return util.inspect(body(), { depth: 9 }); } catch (error) { return "threw " + error; } };
      ${cases.join("\n")}
      console.log(JSON.stringify(outcomes));`;
    project = new Project({ "src/main.ts": main }, { compilerOptions: { lib } });
    errors = errorsByFile(await project.compile());
    outcomes = JSON.parse(await project.run("main"));
  });
  afterAll(() => project.remove());

  test("compiles", () => expect(errors()).toEqual([]));

  test.each(Object.keys(everyday))("runs: %s", (name) => {
    const [outside, inside] = outcomes[name];
    expect(outside).not.toMatch(/^threw/);
    expect(inside).toBe(outside);
  });
});

describe("at run time", () => {
  let project;
  const result = async (entry, engine) => JSON.parse(await project.run(entry, { engine }));

  beforeAll(async () => {
    project = new Project(programs, {
      plugin: { pure: ["trusted", "node:crypto", "events"] },
      compilerOptions: NO_DOM,
    });
    await project.build();
  });
  afterAll(() => project.remove());

  test.each(["htm+norec", "tl2"])(
    "an unsafe call throws before it is made, and all is rolled back (%s)",
    async (engine) => {
      const attempts = Object.entries(await result("unsafe", engine));
      expect(attempts).toHaveLength(8);
      for (const [name, attempt] of attempts) {
        expect(attempt, name).toEqual({
          code: "UNSAFE_CALL",
          message: expect.stringMatching(/src\/unsafe\.ts:\d+:\d+: a transaction .*pure\(fn\)/),
          state: [0, [0], [[1, 1]], 0, 0],
          made: false,
        });
      }
    },
  );

  test("pure(fn) runs as it is, but its callbacks are checked and undone", async () => {
    expect(await result("pure", "norec")).toEqual({
      undone: { calls: 5, total: 0, seen: [], pushed: [], cell: 0 },
      committed: { calls: 10, total: 12, seen: [1, 2], pushed: [6], cell: 3 },
      io: "UNSAFE_CALL",
      files: [true, false],
      identity: [true, true],
      shape: ["each", 2],
    });
  });

  test("a package in the option pure runs as it is, but its callbacks are undone", async () => {
    expect(await result("option")).toEqual({
      undone: [0, [], [1, 2]],
      result: [4, 3, [2, 4], [2], 32],
      committed: [1113, [1, 2], [2]],
      swallowed: [1, 1, 1],
    });
  });

  test.each(["htm+norec", "norec"])("Node's readers see the transaction's own writes (%s)", async (engine) => {
    expect(await result("inspecting", engine)).toEqual({
      inside: ["{ bytes: Uint8Array(2) [ 104, 105 ] }", "hi", 1],
      after: [2, 0, 0],
    });
  });

  test("the console prints once, as things stood at the call", async () => {
    expect(await project.node(["out/console.js"])).toEqual({
      status: 0,
      stdout: "before [ 1 ]\ncallback\nthrown\nrestarts 1\n",
      stderr: "error Cell { value: 1000 }\n",
    });
  });
});

describe("plugin options", () => {
  test.each([
    [{ pure: "lodash" }, '"pure" takes a list of package names'],
    [{ pure: [1] }, '"pure" takes a list of package names'],
    [{ explain: "true" }, '"explain" takes true or false'],
    [{ elide: null }, '"elide" takes true or false'],
    [{ instrumentExport: true }, 'Did you mean "instrumentExports"?'],
    [{ toString: true }, 'there is no "toString"'],
  ])("%j is refused", (options, part) => {
    expect(optionErrors(options)).toEqual([{ code: "TS90016", message: expect.stringContaining(part) }]);
  });

  test("a bad one fails the build", async () => {
    const options = { plugin: { explian: true }, compilerOptions: { types: [], lib: ["es5"] } };
    const project = new Project({ "src/main.ts": "export {};" }, options);
    const { status, stdout } = await project.compile();
    project.remove();
    expect(status).not.toBe(0);
    expect(stdout).toMatch(/error TS90016: .*Did you mean "explain"/);
  });
});
