// A Rollup plugin. V8 compiles a call of a module's own `const` to a direct call. A function declaration can be assigned
// and an export is a cell, so each use of either costs a load and a check, and a short transaction makes dozens.
import MagicString from "magic-string";

export const constantBindings = {
  name: "constant-bindings",

  transform(code) {
    const text = new MagicString(code);
    const hoisted = [];
    for (const statement of this.parse(code).body) {
      const { type, id, start, end } = statement.declaration ?? statement;
      if (type !== "FunctionDeclaration") continue;
      const exported = statement.declaration ? "export " : "";
      hoisted.push(`${exported}const ${id.name} = ${code.slice(start, id.start)}${code.slice(id.end, end)};\n`);
      text.remove(statement.start, statement.end);
    }
    return text.prepend(hoisted.join("")).toString();
  },

  renderChunk(code, { isEntry }) {
    if (isEntry) return null;
    const { specifiers, start, end } = this.parse(code).body.find(({ type }) => type === "ExportNamedDeclaration");
    const copies = specifiers.map(({ local }) => `const ${local.name}$export = ${local.name};\n`);
    const names = specifiers.map(({ local, exported }) => `${local.name}$export as ${exported.name}`);
    return `${code.slice(0, start)}${copies.join("")}export { ${names.join(", ")} };${code.slice(end)}`;
  },
};
