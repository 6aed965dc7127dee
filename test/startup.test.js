import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseAst } from "rollup/parseAst";
import { expect, test } from "vitest";
import { compact } from "../scripts/bundles/compact.js";
import { CHECKOUT, execute } from "./support/project.js";

const run = (code) => execute(process.execPath, ["--input-type=module", "-e", code], { cwd: CHECKOUT });

test("the bundle takes one byte a character", () => {
  expect(readFileSync(join(CHECKOUT, "dist/runtime/core.js")).every((byte) => byte < 128)).toBe(true);
});

test("compacting keeps the names of functions, classes and private methods", async () => {
  const source = `
    const declared = function () {}, arrow = () => {}, Anonymous = class {};
    let assigned;
    assigned = function () {};
    class Named {
      static #secret() {}
      static reveal = (defaulted = () => {}) => [#secret in Named && Named.#secret, defaulted];
    }
    console.log([declared, arrow, Anonymous, assigned, Named, ...Named.reveal()].map(({ name }) => name).join(" "));`;
  const { stdout } = await run(await compact.renderChunk.call({ parse: parseAst }, source));
  expect(stdout).toBe("declared arrow Anonymous assigned Named #secret defaulted\n");
});

test("the runtime loads on a Node that has no getBuiltinModule", async () => {
  const result = await run(`
    delete process.getBuiltinModule;
    const { SharedMap } = await import("ts-atomic");
    console.log(new SharedMap([["key", "a string in the heap"]]).get("key"));`);
  expect(result).toEqual({ status: 0, stdout: "a string in the heap\n", stderr: "" });
});
