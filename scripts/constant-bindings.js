// A Rollup plugin. V8 compiles a call of a module's own `const` to a direct call. A function declaration can be assigned
// and an export is a cell, so each use of either costs a load and a check, and a short transaction makes dozens.
import MagicString from "magic-string";

export const constantBindings = {
  name: "constant-bindings",

  renderChunk(code, { isEntry }) {
    if (isEntry) return null;
    const text = new MagicString(code);
    const { body } = this.parse(code);
    const top = body.findLast(({ type }) => type === "ImportDeclaration").end;
    for (const { type, id, start, end } of body) {
      if (type !== "FunctionDeclaration") continue;
      // To the top, where it would have been hoisted.
      text.prependRight(start, `\nconst ${id.name} = `).appendLeft(end, ";").move(start, end, top);
      text.remove(id.start, id.end);
    }
    const exports = body.find(({ type }) => type === "ExportNamedDeclaration");
    const copies = exports.specifiers.map(({ local }) => `const ${local.name}$export = ${local.name};\n`);
    const names = exports.specifiers.map(({ local, exported }) => `${local.name}$export as ${exported.name}`);
    text.overwrite(exports.start, exports.end, `${copies.join("")}export { ${names.join(", ")} };`);
    return text.toString().replace(/\n{3,}/g, "\n\n");
  },
};
