// A Rollup plugin. V8 scans all of a module as it loads and keeps the text, at two bytes a character unless all fit in one.
import MagicString from "magic-string";
import { minify } from "terser";
import { nodesOf } from "../syntax.js";

/** Stands for the `#` of a private name. Terser has no option to keep those, and leaves public ones alone. */
const HASH = "$private$";

/** The variable, if any, from which an anonymous function or class takes its name here. */
function namingVariable(node) {
  const [target, value] = node.type === "VariableDeclarator" ? [node.id, node.init] : [node.left, node.right];
  const isAnonymous = /^(Class|Function|ArrowFunction)Expression$/.test(value?.type) && !value.id;
  return isAnonymous && target.type === "Identifier" ? [target.name] : [];
}

/** Drops comments and spaces, and shortens every name that a stack trace cannot show. */
export const compact = {
  name: "compact",

  async renderChunk(code) {
    const nodes = nodesOf(this.parse(code));
    const text = new MagicString(code);
    for (const { type, start } of nodes) if (type === "PrivateIdentifier") text.overwrite(start, start + 1, HASH);
    const result = await minify(text.toString(), {
      module: true,
      // What V8 inlines and folds depends on the shape of the code, so that stays.
      compress: false,
      mangle: { toplevel: true, reserved: nodes.flatMap(namingVariable) },
      keep_fnames: true,
      keep_classnames: true,
      // Node prints the line that threw an uncaught error, so lines stay short.
      format: { ascii_only: true, comments: false, max_line_len: 120 },
    });
    return result.code.replaceAll(HASH, "#");
  },
};
