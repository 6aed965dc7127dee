// Changes to the text of the bundle: a planted bug, or a point at the start of every function.
import MagicString from "magic-string";
import { parseAst } from "rollup/parseAst";
import { nodesOf } from "../../scripts/syntax.js";
import { BUGS } from "./bugs.js";

const TOKEN = /[A-Z]\w*\.[A-Z]\w*|[a-zA-Z_]\w*|\S/g;
const escape = (text) => text.replace(/[^\w]/g, "\\$&");
const isConstant = (token) => /^[A-Z]\w*\./.test(token);

/** The build has replaced constants by their values, and the bundler has numbered the names that clash. */
function patternOf(token) {
  if (isConstant(token)) return `-?\\d+ /\\* ${escape(token)} \\*/`;
  return /^[a-zA-Z_]/.test(token) ? `\\b${token}(?:\\$\\w)?(?![\\w$])` : escape(token);
}

function plant({ code, modules }, name) {
  const { module, from, to } = BUGS[name];
  const original = modules[`${module}.js`];
  const pattern = new RegExp(from.replaceAll("#", "_").match(TOKEN).map(patternOf).join("(?:\\s|//.*)*"), "g");
  const count = original.match(pattern)?.length ?? 0;
  if (count !== 1) throw new Error(`The bug ${name} fits runtime/${module}.ts in ${count} places: ${from}`);
  const compiled = (token) =>
    (isConstant(token) ? code : original.replace(/\/\/.*|\/\*[^]*?\*\//g, "")).match(patternOf(token))?.[0] ?? token;
  const planted = original.replace(pattern, () => to.replaceAll("#", "_").replace(TOKEN, compiled));
  return code.replace(original, () => planted);
}

/** The call of `end` needs less stack than the calls that took the lock, which stood in the same frame. */
const NEVER_OVERFLOWS = ["end"];

function withCallPoints(code) {
  const text = new MagicString(code);
  for (const { type, id, body } of nodesOf(parseAst(code))) {
    if (!/Function/.test(type) || NEVER_OVERFLOWS.includes(id?.name)) continue;
    if (body.type === "BlockStatement") text.appendLeft(body.start + 1, "enterFunction();");
    else text.appendLeft(body.start, "(enterFunction(), ").prependRight(body.end, ")");
  }
  return text.toString();
}

export function variantOf(bundle, bug, hasCallPoints) {
  const code = bug === undefined ? bundle.code : plant(bundle, bug);
  return hasCallPoints ? withCallPoints(code) : code;
}
