// A Rollup plugin. V8 inlines up to a budget of bytecode, and each use of a module's constant takes eight bytes or so
// where a local takes one. So a function that makes several uses of the descriptor or the heap begins by copying it.
import MagicString from "magic-string";
import { nodesOf } from "../syntax.js";

/** These are initialised ahead of every function that uses them, so reading one early cannot throw. */
const COPIED = ["tx", "words", "cells"];

export const localCopies = {
  name: "local-copies",

  transform(code) {
    const text = new MagicString(code);
    const { body } = this.parse(code);
    const imports = body.flatMap(({ type, specifiers }) => (type === "ImportDeclaration" ? specifiers : []));
    const names = imports.filter(({ local }) => COPIED.includes(local.name));
    for (const { local, end } of names) text.appendLeft(end, `, ${local.name} as ${local.name}$module`);

    for (const statement of body) {
      const declaration = statement.declaration ?? statement;
      if (declaration.type !== "FunctionDeclaration") continue;
      const nodes = nodesOf(declaration.body);
      // A closure would capture the copy, which takes an allocation.
      if (nodes.some(({ type }) => /Function|Class/.test(type))) continue;
      for (const { local } of names) {
        if (nodes.filter(({ name }) => name === local.name).length < 2) continue;
        text.appendLeft(declaration.body.start + 1, `const ${local.name} = ${local.name}$module;`);
      }
    }
    return text.toString();
  },
};
