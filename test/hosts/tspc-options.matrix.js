// `tspc` under the compiler options that change what TypeScript emits, and on files as people save them.
import { mkdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { FAMILIES, PORTABLE } from "../differential/builds.js";
import { compare } from "../differential/compare.js";
import { Project } from "../support/project.js";
import { LOOK_ALIKES, LOOK_ALIKES_PRINT, NEXT_LINE, POSITIONS, POSITIONS_PRINT, WITH_JSX } from "./blocks.js";
import { Toolchain, VERSIONS } from "./toolchains.js";

const LIBRARIES = { tslib: "2.8.1", react: "19.1.0", "@types/react": "19.1.0" };

/** Uses each spelling, a worker, an await, and imports that only the type checker needs. */
const PROGRAM = {
  "src/bank.ts": `import { atomic, shared, type SharedArray } from "ts-atomic";

    @shared
    export class Account {
      static opened = 0;
      history?: SharedArray<number>;
      #fee = 1;
      constructor(public balance: number) { Account.opened++; }
      @atomic withdraw(amount: number): void {
        this.balance -= amount + this.#fee;
        if (this.balance < 0) throw new RangeError("overdrawn");
      }
    }

    export class Ledger {
      entries: string[] = [];
      last: string | undefined;
      @atomic() note(entry: string): void {
        this.entries.push((this.last = entry));
        if (entry === "") throw new RangeError("empty");
      }
    }

    export const deposit = atomic((account: Account, times: number) => {
      for (const each of new Array<number>(times).fill(1)) account.balance += each;
    });`,
  "src/main.ts": `import { atomically, pure, spawn } from "ts-atomic";
    import { Account, deposit, Ledger } from "./bank.js";
    import * as bank from "./bank.js";

    const later = pure(async (value: number) => value);

    async function main(): Promise<void> {
      const [account, ledger] = [new Account(10), new Ledger()];
      await Promise.all([spawn(deposit, account, 100), spawn(bank.deposit, account, 100)]);
      try { atomic { ledger.note("kept?"); account.withdraw(1000); } } catch {}
      try { ledger.note(""); } catch {}
      const stock = { left: 1, sold: 0 };
      const buy = async () => { atomic { if (stock?.left > 0) { stock.sold += await later(1); stock.left--; } } };
      await Promise.all([buy(), buy()]);
      const { balance, ...rest } = atomically(() => ({ balance: account.balance, ...stock }));
      console.log(JSON.stringify([balance, Account.opened, ledger.entries, ledger.last ?? null, rest]));
    }
    void main();`,
};
const PRINTS = '[210,1,[],null,{"left":0,"sold":1}]\n';

const COMMONJS = { type: "commonjs" };
const BUNDLER = { moduleResolution: "bundler" };
const SET_UPS = {
  "ES modules": [{ isolatedModules: true, verbatimModuleSyntax: true, declaration: true, sourceMap: true }],
  "CommonJS by package.json": [{ module: "node20", importHelpers: true }, COMMONJS],
  "CommonJS by option": [
    { module: "commonjs", target: "es2020", esModuleInterop: true, isolatedModules: true },
    COMMONJS,
  ],
  "ES modules for a bundler": [{ module: "esnext", ...BUNDLER, target: "es2021", importHelpers: true }],
  "preserved modules": [{ module: "preserve", removeComments: true, noUnusedLocals: true }],
  "experimental decorators": [{ experimentalDecorators: true, emitDecoratorMetadata: true, importHelpers: true }],
  "experimental decorators in CommonJS": [{ experimentalDecorators: true, target: "es2017" }, COMMONJS],
  "assigned class fields": [{ useDefineForClassFields: false }],
  "the newest target": [{ target: "esnext" }],
  ES2015: [{ target: "es2015" }],
};

const ELEMENTS = `export namespace JSX {
    export type Element = string;
    export interface IntrinsicElements { [name: string]: object }
  }
  export const made = { count: 0 };
  export function h(tag: any, props: any, ...children: unknown[]): string {
    made.count++;
    const all = [props?.children ?? [], children].flat();
    return typeof tag === "function" ? tag({ ...props, children: all }) : \`<\${tag}>\${all.join("")}\`;
  }
  export namespace h { export namespace JSX { export interface IntrinsicElements { [name: string]: object } } }
  export const Fragment = (props: any): string => props.children.join("");
  export const jsx = (tag: any, props: any): string => h(tag, props);
  export { jsx as jsxs, jsx as jsxDEV };`;

const VIEW = `import { shared } from "ts-atomic";
  import { Fragment, h, made } from "#ui/jsx-runtime";

  @shared class Counter { value = 0; }
  const counter = new Counter();
  const seen = { reads: 0, get title() { return this.reads++; } };
  const parts = { Bump: () => \`\${++counter.value}\` };

  const render = (keep: boolean) => {
    atomic {
      const own = counter;
      const page = <p {...seen}>atomic {own.value}<><parts.Bump />{own.value}</></p>;
      if (!keep) throw page;
      return page;
    }
  };
  try { render(false); } catch (page) { console.log(page, counter.value, made.count, seen.reads); }
  console.log(render(true), counter.value, made.count, seen.reads);`;

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

describe.each(Object.entries(VERSIONS))("on TypeScript %s", (name, version) => {
  const tools = new Toolchain();
  beforeAll(() => tools.install(version, LIBRARIES));
  afterAll(() => tools.remove());

  function create(files, options) {
    const project = new Project(files, { packed: true, ...options });
    project.link("tslib", tools.path("tslib"));
    onTestFinished(() => project.remove());
    return project;
  }

  const run = async (project, entry = "main") => (await tools.build(project)).run(entry);

  test.each(Object.entries(SET_UPS))("a program runs with %s", async (_, [options, packageJson]) => {
    const project = create(PROGRAM, { compilerOptions: { lib: ["es2023"], ...options }, packageJson });
    expect(await run(project)).toBe(PRINTS);
  });

  // Those of TypeScript 5.9 are ES5 and CommonJS.
  test("a program runs with the default target and module", async () => {
    const main = `import { spawn } from "ts-atomic";
      import { count, state } from "./count.js";
      try { atomic { count(); throw 0; } } catch (thrown) {}
      spawn(count).then((counted) => console.log(state.count, counted));`;
    const files = {
      "src/main.ts": main,
      "src/count.ts": "export const state = { count: 0 };\nexport function count() { return ++state.count; }",
    };
    const compilerOptions = { target: undefined, module: undefined, lib: ["es2022"] };
    expect(await run(create(files, { compilerOptions, packageJson: name === "6" ? {} : COMMONJS }))).toBe("0 1\n");
  });

  test("a keyword whose braces belong to something else is an error", async () => {
    const strays = [
      "try atomic { } catch {}",
      "try {} catch atomic { }",
      "try {} finally atomic { }",
      "function f() atomic { }",
    ];
    const { stdout } = await tools.tspc(create({ "src/main.ts": strays.join("\n") }));
    expect(stdout.match(/error TS\d+/g)).toEqual(strays.map(() => "error TS90006"));
  });

  test("blocks work in JavaScript, .mts and .cts files", async () => {
    const script = (load) => `${load}\nconst state = { count: 0 };
      const count = () => state.count++;
      try { atomic { count(); throw 0; } } catch {}
      try { atomically(() => { count(); throw 0; }); } catch {}
      console.log(state.count);`;
    const imported = script('import { atomically } from "ts-atomic";');
    const required = script('const { atomically } = require("ts-atomic");');
    const files = { "src/a.js": imported, "src/b.mts": imported, "src/c.cts": imported, "src/d.cjs": required };
    const project = await tools.build(create(files, { compilerOptions: { allowJs: true } }));
    for (const entry of ["a.js", "b.mjs", "c.cjs", "d.cjs"])
      expect(await project.node([`out/${entry}`]), entry).toMatchObject({ stdout: "0\n", stderr: "" });
  });

  describe("JSX in a transaction", () => {
    const classic = { jsxFactory: "h", jsxFragmentFactory: "Fragment" };
    const packageJson = { imports: { "#ui/*": "./out/*.js" } };
    const files = {
      "src/jsx-runtime.ts": ELEMENTS,
      "src/jsx-dev-runtime.ts": 'export * from "./jsx-runtime.js";',
      "src/main.tsx": VIEW,
    };

    test.each([
      ["react", classic],
      ["react-jsx", { jsxImportSource: "#ui" }],
      ["react-jsxdev", { jsxImportSource: "#ui" }],
      ["preserve", classic],
      ["react-native", classic],
    ])("is undone under %s, with all that the project's own factory does", async (jsx, options) => {
      const project = await tools.build(create(files, { compilerOptions: { jsx, ...options }, packageJson }));
      if (jsx === "preserve" || jsx === "react-native") {
        const { transformSync } = await import("esbuild");
        const kept = project.read(jsx === "preserve" ? "out/main.jsx" : "out/main.js");
        const { code } = transformSync(kept, { loader: "jsx", jsxFactory: "h", jsxFragment: "Fragment" });
        project.write({ "out/main.js": code });
      }
      expect(await project.run("main")).toBe("<p>atomic 011 0 0 0\n<p>atomic 011 1 3 1\n");
    });

    test.each(["react", "react-jsx"])("makes React's elements under %s", async (jsx) => {
      const main = `import * as React from "react";
        const Loud = () => (setTimeout(() => {}), null);
        let count = 0;
        atomic { const element = <Loud key={++count} />; console.log(element.key, element.type.name); }
        void React;`;
      const project = create({ "src/main.tsx": main }, { compilerOptions: { jsx, types: ["node"] } });
      mkdirSync(join(project.folder, "src/node_modules/@types"), { recursive: true });
      symlinkSync(tools.path("@types/react"), join(project.folder, "src/node_modules/@types/react"), "junction");
      project.link("react", tools.path("react"));
      expect(await run(project)).toBe("1 Loud\n");
    });

    test("is refused if a package makes the elements, unless that is vouched for", async () => {
      const files = {
        "node_modules/ui/package.json": JSON.stringify({ name: "ui", type: "module", exports: "./index.js" }),
        "node_modules/ui/index.js": "export const h = (tag) => tag;",
        "node_modules/ui/index.d.ts": "export function h(tag: string): string;",
        "src/jsx.d.ts": "declare namespace JSX { interface IntrinsicElements { [name: string]: object } }",
        "src/main.tsx": `/** @jsx h */
          import { h } from "ui";
          const views: (() => unknown)[] = [() => <b />];
          try { atomic { console.log(views[0]()); } } catch (error: any) { console.log(error.code); }`,
      };
      const compilerOptions = { jsx: "react" };
      const project = create(files, { compilerOptions });
      expect(await run(project)).toBe("UNSAFE_CALL\n");
      project.write({ "src/main.tsx": files["src/main.tsx"].replace("views[0]()", "<p><b /></p>") });
      expect((await tools.tspc(project)).stdout).toMatch(
        /^[^\n]*TS90001: A transaction cannot call <p>[^]*"pure": \["ui"\]\.\n$/,
      );
      expect(await run(create(files, { compilerOptions, plugin: { pure: ["ui"] } }))).toBe("b\n");
    });
  });

  describe("files as people save them", () => {
    const SAVED = {
      plain: POSITIONS,
      "next line": NEXT_LINE,
      "byte-order mark": `\ufeff${POSITIONS}`,
      CRLF: NEXT_LINE.replaceAll("\n", "\r\n"),
      "UTF-16": utf16(POSITIONS),
      "UTF-16, big-endian": utf16(NEXT_LINE).swap16(),
      shebang: `#!/usr/bin/env node\n${POSITIONS}`,
      "größe 大小 #1": POSITIONS,
    };

    test("give the same result, from a tsconfig.json that extends another, with a linked ts-atomic", async () => {
      const base = `{
        // Größe
        "compilerOptions": {
          "target": "es2022", "module": "nodenext", "strict": true, "types": ["node"], "skipLibCheck": true, "jsx": "preserve",
          "paths": { "@/*": ["../src/*"], },
          "plugins": [{ "name": "ts-atomic/editor", "transform": "ts-atomic/transformer", /* yes */ "transformProgram": true, },],
        },
      }`;
      const files = {
        ...Object.fromEntries(Object.entries(SAVED).map(([name, text]) => [`src/${name}.ts`, text])),
        ...PROGRAM,
        "src/look-alikes.ts": LOOK_ALIKES,
        "src/view.tsx": `/** @jsx h */\n${WITH_JSX}declare global { namespace JSX { interface IntrinsicElements { p: object } } }\ndeclare const h: any;`,
        "src/aliased.ts":
          'import type { Account } from "@/bank.js";\nexport function drain(account: Account) { atomic { account.balance = 0; } }',
        "my config/base.json": utf16(base),
        "tsconfig.json":
          '\ufeff{\r\n"extends": "./my config/base.json", "compilerOptions": { "rootDir": "src", "outDir": "out", }, "include": ["src"],\r\n}',
      };
      const project = create(files, { prefix: "ts-atomic café " });
      const store = join(project.folder, "node_modules/.store/any name");
      mkdirSync(join(store, ".."));
      renameSync(join(project.folder, "node_modules/ts-atomic"), store);
      project.link("ts-atomic", store);

      expect(await run(project)).toBe(PRINTS);
      for (const name of Object.keys(SAVED)) expect(await project.run(name), name).toBe(POSITIONS_PRINT);
      expect(project.read("out/shebang.js")).toMatch(/^#!/);
      expect(await project.run("look-alikes")).toBe(LOOK_ALIKES_PRINT);
      expect(project.read("out/look-alikes.js")).not.toContain("ts-atomic/abi");
      expect(project.read("out/view.jsx")).toMatch(/atomic \{state\.count\}; atomic \{state\.count\}/);
    });

    test.each([
      [{ transformProgram: undefined, transformprogram: true }, 'Did you mean "transformProgram"?'],
      [{ transformProgram: false }, '"transformProgram": true'],
      [{ nmae: "ts-atomic/editor" }, /^tsconfig\.json\(1,\d+\): error TS90016: .*Did you mean "name"\?/],
    ])("the entry %j fails the build with advice", async (plugin, advice) => {
      const project = create({ "src/main.ts": "export {};" }, { plugin, compilerOptions: { types: [], lib: ["es5"] } });
      const { status, stdout, stderr } = await tools.tspc(project);
      expect(status).toBeGreaterThan(0);
      expect(stdout + stderr).toMatch(advice);
    });
  });

  // The rest of the tests run these on TypeScript 6 with the default options.
  const [families, variant] =
    name === "6" ? [PORTABLE, { useDefineForClassFields: false, target: "es2021", noCheck: true }] : [FAMILIES, {}];
  test(`the differential fixtures run as written, with ${JSON.stringify(variant)}`, async () => {
    const options = { engines: ["htm+norec"], shapes: ["block"], compilerOptions: variant };
    const { faults } = await compare(families, { ...options, packed: true, build: (project) => tools.build(project) });
    expect(faults).toEqual([]);
  }, 600_000);
});

test("an older TypeScript is told what to do instead", async () => {
  const tools = new Toolchain();
  const project = new Project({ "src/main.ts": "atomic { }" }, { packed: true });
  onTestFinished(() => [tools, project].forEach((made) => made.remove()));
  await tools.install("5.4.5");
  const { status, stderr } = await tools.tspc(project);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/this is 5\.4\.5\. Install typescript@6, or .*ts-atomic build/),
  ]);
});
