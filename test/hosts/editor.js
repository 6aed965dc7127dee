// What the editor plugin does, for any version of TypeScript. `start` makes a server for a project.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Project } from "../support/project.js";
import { edited } from "../support/tsserver.js";
import { countOf, JSX_TYPES, LOOK_ALIKES, NEXT_LINE, POSITIONS, WITH_JSX } from "./blocks.js";

const BANK = `import { Account, audit } from "./account.js";

export function pay(from: Account, to: Account, amount: number): number {
    const fee = 1;
    atomic {
        const total = amount + fee;
        from.balance -= total;
        to.balance += amount;
    }
    return from.balance;
}
`;

const ACCOUNT = `import { shared } from "ts-atomic";

@shared
export class Account {
    balance = 0;
}

export function audit(): void {
    setTimeout(() => {});
}
`;

const BLOCK = /atomic \{[^]*?\n {4}\}/.exec(BANK)[0];
const [bank, account, scratch] = ["src/bank.ts", "src/account.ts", "src/scratch.ts"];

export const ENTRY = { name: "ts-atomic/editor" };

export function editorProject(files, { plugin, compilerOptions, ...options } = {}) {
  return new Project(
    {
      "src/host.d.ts": "declare const console: { log(...all: unknown[]): void }, setTimeout: (f: object) => void;",
      ...files,
    },
    {
      packed: true,
      plugin: { ...ENTRY, ...plugin },
      compilerOptions: { types: [], lib: ["es2022"], jsx: "preserve", ...compilerOptions },
      ...options,
    },
  );
}

export const problems = (diagnostics) => diagnostics.map(({ code, under }) => [code, under]);

export function describeEditor(start) {
  let project, server;
  beforeAll(async () => {
    const files = {
      [bank]: BANK,
      [account]: ACCOUNT,
      [scratch]: "",
      "src/view.tsx": WITH_JSX,
      "src/jsx.d.ts": JSX_TYPES,
    };
    const options = {
      prefix: "ts-atomic café ",
      plugin: { explian: true },
      compilerOptions: { allowUnusedLabels: false },
    };
    project = editorProject(files, options);
    server = await start(project);
    await server.open(bank);
  });
  afterAll(async () => {
    await server?.stop();
    project?.remove();
  });

  const refactor = (file, fragment, refactor, action, more) =>
    server.request("getEditsForRefactor", { ...server.selection(file, fragment), refactor, action, ...more });

  describe("diagnostics", () => {
    test("name the option that was meant, at the misspelt one", () => {
      const { diagnostics } = server.events.find(({ event }) => event === "configFileDiag").body;
      expect(diagnostics).toMatchObject([{ code: 90016, text: expect.stringContaining('Did you mean "explain"?') }]);
      expect(server.quote("tsconfig.json", diagnostics[0])).toBe('"explian"');
    });

    test.each([
      ["blocks in every position", scratch, POSITIONS],
      ["braces on the next line", scratch, NEXT_LINE],
      ["CRLF and a shebang", scratch, `#!/usr/bin/env node\n${NEXT_LINE}`.replaceAll("\n", "\r\n")],
      ["what only looks like a block", scratch, LOOK_ALIKES],
      ["JSX", "src/view.tsx", WITH_JSX],
    ])("are none for %s", async (_, file, text) => {
      await server.open(file, text);
      expect(problems(await server.diagnostics(file))).toEqual([]);
    });

    test("keep TypeScript's own, about labels too", async () => {
      await server.open(scratch, "export let a: string;\nidle: atomic { a = 1; }");
      expect(problems(await server.diagnostics(scratch)).sort()).toEqual([
        [2322, "a"],
        [7028, "idle"],
      ]);
    });

    test("come and go as the user types, in the other file too", async () => {
      await server.type(bank, "const total", "audit(); const total");
      const [echo, ...others] = await server.diagnostics(bank);
      expect([echo.code, echo.under, echo.source, others]).toEqual([90001, "atomic {", "ts-atomic", []]);
      expect(echo.text).toMatch(/cannot call setTimeout[^]*atomic block \(src\/bank\.ts:5:12\) -> audit/);
      expect(server.quote(account, echo.relatedInformation[0].span)).toBe("setTimeout");
      await server.open(account);
      expect(problems(await server.diagnostics(account))).toEqual([[90001, "setTimeout"]]);

      await server.type(bank, "atomic {", "{");
      expect(problems(await server.diagnostics(account))).toEqual([]);
      await server.open(bank, BANK);
    });

    test.each([
      ["declare function f(): void\natomic { f; }\nexport {};"],
      ['import { atomic } from "ts-atomic";\natomic;\n{\n}'],
    ])("agree with the compiler about a keyword without its block: %j", async (text) => {
      await server.open(scratch, text);
      expect(problems(await server.diagnostics(scratch))).toEqual([[90006, "atomic"]]);
    });
  });

  describe("inside a block", () => {
    const names = async (file, marked) =>
      (await server.request("completionInfo", server.at(file, marked))).entries.map(({ name }) => name);

    test("completion offers members, variables, and only the user's labels", async () => {
      expect(await names(bank, "from.|balance -=")).toEqual(["balance"]);
      expect(await names(bank, "-= |total")).toEqual(expect.arrayContaining(["total", "fee", "amount"]));
      await server.open(scratch, "outer: for (;;) atomic { break o; }");
      expect(await names(scratch, "break o|")).toEqual(["outer"]);
    });

    test("quick info, definitions and references work", async () => {
      const at = server.at(bank, "to.bal|ance");
      expect((await server.request("quickinfo", at)).displayString).toBe("(property) Account.balance: number");
      expect(await server.request("definition", at)).toMatchObject([
        { file: server.path(account), ...server.span(account, "balance") },
      ]);
      const { refs } = await server.request("references", at);
      expect(refs.map(({ start }) => start.line).sort()).toEqual([10, 5, 7, 8]);
    });

    test("rename works, but not on the keyword", async () => {
      const { locs } = await server.request("rename", server.at(bank, "+ f|ee"));
      const edits = locs[0].locs.map((span) => ({ ...span, newText: "charge" }));
      expect(edited(BANK, edits)).toBe(BANK.replaceAll("fee", "charge"));
      expect(await server.request("rename", server.at(bank, "ato|mic {"))).toMatchObject({
        info: { canRename: false },
        locs: [],
      });
    });
  });

  describe("edits keep the keyword:", () => {
    const format = async (text, options) => {
      await server.open(scratch, text);
      const whole = { line: 1, offset: 1, endLine: countOf(text, "\n") + 1, endOffset: 1 };
      await server.request("configure", { formatOptions: { indentSize: 2, tabSize: 2, ...options } });
      return edited(text, await server.request("format", { file: server.path(scratch), ...whole }));
    };

    test("formatting", async () => {
      const messy = POSITIONS.replace(/^ +/gm, "").replace(/atomic \{$/gm, "atomic{");
      expect(await format(messy)).toBe(POSITIONS);
      expect(await format(NEXT_LINE, { semicolons: "insert" })).not.toContain("atomic;");
      await server.request("configure", { formatOptions: { indentSize: 4, tabSize: 4 } });
    });

    test("organizing imports", async () => {
      const changes = await server.request("organizeImports", {
        scope: { type: "file", args: { file: server.path(bank) } },
      });
      expect(server.after(bank, changes)).toBe(BANK.replace(", audit", ""));
    });

    test("extracting a block, or statements from one", async () => {
      const whole = await refactor(bank, BLOCK, "Extract Symbol", "function_scope_1");
      expect(server.after(bank, whole.edits)).toMatch(/function newFunction\(.*\) \{\s+atomic \{\s+const total/);
      const part = await refactor(bank, "to.balance += amount;", "Extract Symbol", "function_scope_1");
      expect(server.after(bank, part.edits)).toMatch(/atomic \{[^}]*newFunction\(to, amount\);\s+\}/);
    });

    test("extracting the braces alone is refused", async () => {
      const answer = await refactor(bank, BLOCK.slice("atomic ".length), "Extract Symbol", "function_scope_1");
      expect(answer).toMatchObject({ edits: [], notApplicableReason: expect.stringContaining("keyword") });
    });

    test("moving to another file", async () => {
      const { edits } = await refactor(
        bank,
        BANK.slice(BANK.indexOf("export"), -1),
        "Move to a new file",
        "Move to a new file",
      );
      const moved = edits.find(({ fileName }) => fileName === server.path("src/pay.ts"));
      expect(moved.textChanges[0].newText).toContain(BLOCK);
    });

    test("a fix that rewrites the function around a block", async () => {
      const text =
        "export let n = 0;\nexport function f() {\n  atomic { n++; }\n  return Promise.resolve(1).then((x) => x);\n}\n";
      await server.open(scratch, text);
      const fixes = await server.request("getCodeFixes", { ...server.selection(scratch, "f()"), errorCodes: [80006] });
      expect(server.after(scratch, fixes[0].changes)).toMatch(
        /async function f\(\) \{\s+atomic \{ n\+\+; \}\s+const x = await/,
      );
    });

    test("removing all unused labels", async () => {
      await server.open(scratch, "export let n = 0;\nidle: atomic { n++; }\natomic { n--; }\n");
      const scope = { type: "file", args: { file: server.path(scratch) } };
      const { changes } = await server.request("getCombinedCodeFix", { scope, fixId: "fixUnusedLabel" });
      expect(server.after(scratch, changes)).toBe("export let n = 0;\natomic { n++; }\natomic { n--; }\n");
    });

    test("pasting, after which the server's buffer is still the editor's", async () => {
      const text = "export let n = 0;\natomic { n++; }\n// here\n";
      await server.open(scratch, text);
      const paste = { pastedText: ["atomic { new Account(); }"], pasteLocations: [server.span(scratch, "// here")] };
      const { edits } = await server.request("getPasteEdits", { file: server.path(scratch), ...paste });
      expect(server.after(scratch, edits)).toMatch(
        /^import \{ Account \}[^]*atomic \{ n\+\+; \}\natomic \{ new Account/,
      );
      const { refs } = await server.request("references", server.at(scratch, "let |n"));
      expect(refs.at(-1).lineText).toBe("atomic { n++; }");
    });

    test("compiling on save writes nothing", async () => {
      const answer = await server.request("compileOnSaveEmitFile", { file: server.path(bank), richResponse: true });
      expect(answer.emitSkipped).toBe(true);
      expect(() => project.read("out/bank.js")).toThrow("ENOENT");
    });
  });

  test("a change to tsconfig.json takes effect, and repeats no error", async () => {
    await server.open(scratch, 'import { atomic } from "ts-atomic";\natomic(() => {});');
    project.write({ "tsconfig.json": project.read("tsconfig.json").replace("explian", "explain") });
    await server.request("reloadProjects");
    expect(server.events.findLast(({ event }) => event === "configFileDiag").body.diagnostics).toEqual([]);
    expect(problems(await server.diagnostics(scratch))).toEqual([[90004, "atomic(() => {})"]]);
  });
}
