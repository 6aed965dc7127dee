// Turns a file of fixtures into a program: each body is put where a transaction can hold it.
import ts from "../support/typescript.js";

const guarded = (body) => `try ${body} finally { $.checkpoint(); }`;
const showing = (names, statements) => `try { ${statements} } finally { $.show({ ${names} }); }`;
const calling = ({ name, names }, call) =>
  `{ const { ${names} } = ${name}$setUp(); ${showing(names, `return ${call};`)} }`;

/** Each gives the text of `<name>$<shape>`, which runs the fixture once. */
const SHAPES = {
  /** A block, with the state in the variables of the function around it. */
  block: ({ name, parameters, names, body }) =>
    `export function ${name}$block(${parameters}) { ${showing(names, `atomic: { ${guarded(body)} }`)} }`,

  /** A nested block, with state that the outer one made. */
  nested: ({ name, declarations, names, body }) =>
    `export function ${name}$nested() { atomic: { ${declarations}
      try { atomic: { ${guarded(body)} } } catch ($error) { return new $.Caught($error); }
      finally { $.show({ ${names} }); } } }`,

  /** An atomic function, with the state as its arguments. */
  wrapped: (fixture) =>
    `const ${fixture.name}$atomic = $atomic((${fixture.typed}) => { ${guarded(fixture.body)} });
    export function ${fixture.name}$wrapped() ${calling(fixture, `${fixture.name}$atomic(${fixture.names})`)}`,

  /** A function that a transaction calls. */
  callee: (fixture) =>
    `function ${fixture.name}$body(${fixture.typed}) ${fixture.body}
    export function ${fixture.name}$callee() ${calling(fixture, `$drive(() => ${fixture.name}$body(${fixture.names}))`)}`,

  /** A closure made outside the transaction. */
  closure: ({ name, parameters, names, body }) =>
    `export function ${name}$closure(${parameters}) { ${showing(names, `return $drive(() => ${body});`)} }`,
};

const pausing = (body) => `try ${body} finally { $.trial.mode; await $.pause(true); $.checkpoint(); }`;
const suspended = ({ name, names, parameters }, shape, transaction) =>
  `export async function ${name}$${shape}(${parameters}) {
    $.watch(() => ({ ${names} })); ${showing(names, transaction)} }`;

const ASYNC_SHAPES = {
  /** An async block that awaits after each statement. */
  asyncBlock: (fixture) =>
    suspended(fixture, "asyncBlock", `atomic: { ${pausing(`{ ${fixture.statements.join(";await $.pause();\n")} }`)} }`),

  /** A function that a nested async transaction calls, which awaits, as the outer one then does. */
  asyncCallee: (fixture) =>
    `function ${fixture.name}$called(${fixture.typed}) ${fixture.body}
    ${suspended(
      fixture,
      "asyncCallee",
      `atomic: { ${pausing(`{ atomic2: { try { return ${fixture.name}$called(${fixture.names}); } finally { await $.pause(); } } }`)} }`,
    )}`,
};

export const ALL_SHAPES = Object.keys(SHAPES);

/** Each text is asked for several times. A soak makes them without end, so only the latest are kept. */
const trees = new Map();

function parse(text) {
  if (!trees.has(text)) trees.set(text, ts.createSourceFile("fixture.ts", text, ts.ScriptTarget.Latest, true));
  if (trees.size > 100) trees.delete(trees.keys().next().value);
  return trees.get(text);
}

function someNode(root, test) {
  return test(root) || !!ts.forEachChild(root, (child) => someNode(child, test));
}

/** Constants are what the compiler can prove most about. */
function declarationOf({ name, type, initializer, parent }) {
  const isWritten = someNode(
    parent,
    (node) => ts.isIdentifier(node) && node.text === name.text && ts.isAssignmentTarget(node),
  );
  const isPrimitive = /^(["\d-]|true|false)/.test(initializer.getText());
  const value = type ? `(${initializer.getText()}) as ${type.getText()}` : initializer.getText();
  return `${isWritten || isPrimitive ? "let" : "const"} ${name.text} = ${value};`;
}

function partsOf(node) {
  const name = node.name.text;
  const names = node.parameters.map((parameter) => parameter.name.text);
  return {
    name,
    names: names.join(", "),
    parameters: node.parameters.map((parameter) => parameter.getText()).join(", "),
    typed: names.map((one) => `${one}: ReturnType<typeof ${name}$setUp>["${one}"]`).join(", "),
    declarations: node.parameters.map(declarationOf).join(" "),
    body: node.body.getText(),
    statements: node.body.statements.map((statement) => statement.getText()),
  };
}

const isFixture = (node) =>
  ts.isFunctionDeclaration(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export;

export function fixturesIn(text) {
  return parse(text)
    .statements.filter(isFixture)
    .map((node) => ({
      name: node.name.text,
      source: node.getText(),
      refusal: ts.getJSDocTags(node).find(({ tagName }) => tagName.text === "throws")?.comment,
    }));
}

export function inShapes(text, shapes) {
  const statements = parse(text).statements.map((node) => {
    if (!isFixture(node)) return node.getFullText();
    const fixture = partsOf(node);
    const setUp = `export function ${fixture.name}$setUp(${fixture.parameters}) { return { ${fixture.names} }; }`;
    return ["", setUp, ...shapes.map((shape) => (SHAPES[shape] ?? ASYNC_SHAPES[shape])(fixture))].join("\n");
  });
  const imports = `import { atomic as $atomic } from "ts-atomic"; import * as $ from "./support/trial.js";`;
  const drives = shapes.includes("callee") || shapes.includes("closure");
  return [imports, drives ? `import { drive as $drive } from "./support/drivers.js";` : "", ...statements].join("\n");
}

/** The text of a family with all but one of its fixtures left out. */
export function withOnly(text, name) {
  const kept = parse(text).statements.filter((node) => !isFixture(node) || node.name.text === name);
  return kept.map((node) => node.getFullText()).join("");
}

function replaceLabelled(text, replacements) {
  const print = (node) => {
    const replace = ts.isLabeledStatement(node) && replacements[node.label.text.replace(/\d+$/, "")];
    if (replace) {
      const inner = print(node.statement).trim();
      return text.slice(node.pos, node.getStart()) + replace(ts.isBlock(node.statement) ? inner : `{ ${inner} }`);
    }
    let [result, end] = ["", node.pos];
    ts.forEachChild(node, (child) => {
      result += text.slice(end, child.pos) + print(child);
      end = child.end;
    });
    return result + text.slice(end, node.end);
  };
  return print(parse(text));
}

export const withTransactions = (text) =>
  replaceLabelled(text, {
    atomic: (block) => `atomic ${block}`,
    undone: (block) => `try { atomic { ${block} throw "undo"; } } catch ($undo) { if ($undo !== "undo") throw $undo; }`,
  });

export const withoutTransactions = (text) => replaceLabelled(text, { atomic: (block) => block, undone: () => "{}" });
