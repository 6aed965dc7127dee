// A configuration for ESLint. Rules see a block as an `AtomicStatement`, which none of them knows and so none unwraps,
// around an ordinary block, which all of them check.
import { createRequire } from "node:module";
import type TypeScript from "typescript";
import { parser as theirs } from "typescript-eslint";
import { labelBlocks } from "../syntax/blocks.js";
import { KEYWORD } from "../syntax/labels.js";
import { labelledBlocksIn, type Node } from "./estree.js";
import { useTypeScript } from "./typescript.js";

interface Token extends Node {
  value: string;
  loc: { end: unknown };
}

interface Parsed {
  ast: Node & { tokens: Token[] };
  visitorKeys: Record<string, readonly string[]>;
}

export interface Parser {
  meta: { name: string; version?: string };
  parseForESLint(text: string, options?: { filePath?: string }): { ast: unknown };
}

const typeScriptParser = theirs as unknown as Parser;

/** The instance that typescript-eslint uses. */
const ts = createRequire(createRequire(import.meta.url).resolve("typescript-eslint"))(
  "typescript",
) as typeof TypeScript;
useTypeScript(ts);

const SOURCE = /\.[cm]?[jt]sx?$/i;

const labelled = (fileName: string, text: string): string => labelBlocks(fileName, text)?.text ?? text;

/** For the sake of types, TypeScript reads the rest of the project too, and must find no syntax errors there. */
function readingLabels<T>(work: () => T): T {
  const { readFile } = ts.sys;
  ts.sys.readFile = (path, encoding) => {
    const text = readFile(path, encoding);
    return text !== undefined && SOURCE.test(path) ? labelled(path, text) : text;
  };
  try {
    return work();
  } finally {
    ts.sys.readFile = readFile;
  }
}

/** Makes one keyword of the two tokens of each label. */
function joinTokens(tokens: readonly Token[], keywords: ReadonlySet<number>): Token[] {
  return tokens.flatMap((token, index) => {
    if (index > 0 && keywords.has(tokens[index - 1].range[0])) return [];
    if (!keywords.has(token.range[0])) return [token];
    const { range, loc } = tokens[index + 1];
    return [
      { type: "Keyword", value: KEYWORD, range: [token.range[0], range[1]], loc: { ...token.loc, end: loc.end } },
    ];
  });
}

export const parser: Parser = {
  meta: { ...typeScriptParser.meta, name: "ts-atomic/eslint" },

  parseForESLint(source, options) {
    const text = labelled(options?.filePath ?? "source.ts", source);
    const parsed = readingLabels(() => typeScriptParser.parseForESLint(text, options)) as Parsed;
    if (text === source) return parsed;

    const { ast, visitorKeys } = parsed;
    const statements = labelledBlocksIn(ast, ({ type }) => visitorKeys[type] ?? []);
    // In place, since the map to TypeScript's nodes goes by identity.
    for (const statement of statements) delete Object.assign(statement, { type: "AtomicStatement" }).label;
    ast.tokens = joinTokens(ast.tokens, new Set(statements.map(({ range }) => range[0])));
    return { ...parsed, visitorKeys: { ...visitorKeys, AtomicStatement: ["body"] } };
  },
};

/** JavaScript is included because the first file to be parsed decides how the project is read. */
const config: { name: string; files: string[]; languageOptions: { parser: Parser } } = {
  name: "ts-atomic",
  files: ["**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}"],
  languageOptions: { parser },
};

export default config;
