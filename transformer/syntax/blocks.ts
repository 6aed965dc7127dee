// `atomic { }` is not TypeScript. With the keyword blanked out it is a plain block at the same positions, which the
// checker treats as it should: control flow, definite assignment and `return` all work.
import ts from "typescript";
import { isLabelName, KEYWORD, LABEL, labelFor, MAY_HAVE_BLOCK } from "./labels.js";
import { awaits, contains, isAsync, isFn, walk } from "./nodes.js";

/** Each with the position of its keyword. */
const blocks = new WeakMap<ts.Node, number>();
const strays = new WeakMap<ts.SourceFile, readonly number[]>();

export const isAtomicBlock = (node: ts.Node): node is ts.Block => blocks.has(node);
export const keywordOf = (node: ts.Node): number | undefined => blocks.get(node);

const awaiting = new WeakMap<ts.Node, boolean>();

/** An async function, or an atomic block that awaits. */
export function isAsyncCode(node: ts.Node): boolean {
  if (!blocks.has(node)) return isFn(node) && isAsync(node);
  if (!awaiting.has(node)) awaiting.set(node, contains(node, awaits, isFn));
  return awaiting.get(node) as boolean;
}

/** Where a block's keyword stood, but its braces turned out to belong to the statement before it. */
export const strayKeywords = (file: ts.SourceFile): readonly number[] => strays.get(file) ?? [];

/** Visits only the nodes that span one of the positions. */
function walkAround(root: ts.Node, positions: readonly number[], visit: (node: ts.Node) => void): void {
  walk(root, (node) => positions.some((position) => node.pos <= position && position < node.end) && visit(node));
}

const positionsOf = (pattern: RegExp, { text }: ts.SourceFile): number[] =>
  Array.from(text.matchAll(pattern), ({ index }) => index);

interface Occurrence {
  readonly word: ts.Identifier;
  readonly keyword: number;
  readonly brace: number;
}

/** The statements that are just the word, with a brace next. */
function occurrences(file: ts.SourceFile, pattern: RegExp): Occurrence[] {
  const found: Occurrence[] = [];
  const scanner = ts.createScanner(file.languageVersion, true, file.languageVariant, file.text);
  walkAround(file, positionsOf(pattern, file), (node) => {
    if (!ts.isExpressionStatement(node) || !ts.isIdentifier(node.expression)) return;
    const [word, keyword] = [node.expression, node.expression.end - KEYWORD.length];
    if (word.text !== KEYWORD || !file.text.startsWith(KEYWORD, keyword)) return;
    scanner.resetTokenState(node.end);
    if (scanner.scan() === ts.SyntaxKind.OpenBraceToken) found.push({ word, keyword, brace: scanner.getTokenStart() });
  });
  return found;
}

/** The word in each `atomic; { }`, which is what a formatter that does not know blocks can make of one. */
export const severedKeywords = (file: ts.SourceFile): ts.Identifier[] =>
  occurrences(file, /\batomic\s*;/g).map(({ word }) => word);

function replaceKeywords(text: string, keywords: Iterable<number>, replacement: (index: number) => string): string {
  let [result, copied] = ["", 0];
  for (const [index, keyword] of [...keywords].sort((a, b) => a - b).entries()) {
    result += text.slice(copied, keyword) + replacement(index);
    copied = keyword + KEYWORD.length;
  }
  return result + text.slice(copied);
}

/** The blocks that open at some positions. One that is part of a declaration or of a `try` maps to undefined. */
function blocksAt(file: ts.SourceFile, braces: readonly number[]): Map<number, ts.Block | undefined> {
  const found = new Map<number, ts.Block | undefined>();
  // Nodes have no parents until they are bound.
  const parts = new Set<ts.Node>();
  walkAround(file, braces, (node) => {
    const isOwner = isFn(node) || ts.isClassStaticBlockDeclaration(node);
    if (isOwner || ts.isTryStatement(node) || ts.isCatchClause(node)) node.forEachChild((part) => void parts.add(part));
    if (ts.isBlock(node) || ts.isModuleBlock(node))
      found.set(node.getStart(file), ts.isBlock(node) && !parts.has(node) ? node : undefined);
  });
  return found;
}

type Parse = (text: string) => ts.SourceFile;

/** The file with each keyword blanked, and by the keyword's position its block, or undefined for a stray. */
function findBlocks(original: ts.SourceFile, parse: Parse): [ts.SourceFile, Map<number, ts.Block | undefined>] {
  const braces = new Map<number, number>();
  const blanked = (): ts.SourceFile =>
    parse(replaceKeywords(original.text, braces.keys(), () => " ".repeat(KEYWORD.length)));
  let file = original;
  for (let isLastRound = false; ; isLastRound = true) {
    // The parser recovers a block as a statement that is just the word, and goes on at the brace. After `do`, or
    // ahead of `else`, it then loses its way. That can hide later blocks, or make one out of a template or of JSX text.
    for (let found; (found = occurrences(file, MAY_HAVE_BLOCK)).length > 0; file = blanked())
      for (const { keyword, brace } of found) braces.set(keyword, brace);
    const opened = blocksAt(file, [...braces.values()]);
    const mistaken = [...braces].filter(([, brace]) => !opened.has(brace));
    if (mistaken.length === 0 || isLastRound)
      return [file, new Map([...braces].map(([keyword, brace]) => [keyword, opened.get(brace)]))];
    for (const [keyword] of mistaken) braces.delete(keyword);
    file = blanked();
  }
}

const strayAmong = (found: Map<number, ts.Block | undefined>): number[] =>
  [...found.keys()].filter((keyword) => found.get(keyword) === undefined);

/** The statements that stand for blocks in a labelled file. */
export function labelledBlocks(file: ts.SourceFile): ts.LabeledStatement[] {
  const found: ts.LabeledStatement[] = [];
  walkAround(file, positionsOf(LABEL, file), (node) => {
    if (ts.isLabeledStatement(node) && isLabelName(node.label.text) && ts.isBlock(node.statement)) found.push(node);
  });
  return found;
}

/** Takes the labelled blocks of a file for atomic ones. */
export function recogniseLabels(file: ts.SourceFile, strayAt: readonly number[]): void {
  for (const { label, statement } of labelledBlocks(file)) blocks.set(statement, label.getStart(file));
  strays.set(file, strayAt);
}

/** The file with its blocks recognised, or the file itself if it has no keyword. `parse` parses other text in its place. */
export function parseBlocks(original: ts.SourceFile, parse: Parse): ts.SourceFile {
  if (original.isDeclarationFile) return original;
  const [file, found] = findBlocks(original, parse);
  for (const [keyword, block] of found) if (block !== undefined) blocks.set(block, keyword);
  // Should another tool ever copy a label into the source, its block is still atomic.
  recogniseLabels(file, strayAmong(found));
  // Error messages and source maps quote the text as the user wrote it.
  file.text = original.text;
  return file;
}

export interface Labelled {
  readonly text: string;
  readonly strays: readonly number[];
}

/** The text with a label for each keyword, or undefined if it has none. */
export function labelBlocks(fileName: string, text: string, kind?: ts.ScriptKind): Labelled | undefined {
  if (text.search(MAY_HAVE_BLOCK) < 0) return undefined;
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const parse: Parse = (source) => ts.createSourceFile(fileName, source, options, false, kind);
  const [, found] = findBlocks(parse(text), parse);
  if (found.size === 0) return undefined;
  return { text: replaceKeywords(text, found.keys(), labelFor), strays: strayAmong(found) };
}
