// `atomic { }` is not TypeScript. With the keyword blanked out it is a plain block at the same positions, which the
// checker treats as it should: control flow, definite assignment and `return` all work.
import MagicString from "magic-string";
import ts from "typescript";
import { awaits, contains, isAsync, isFn, walk } from "./nodes.js";

const KEYWORD = "atomic";
const MAY_HAVE_BLOCK = /\batomic\s*[{/]/g;

const blocks = new WeakSet<ts.Node>();
const strays = new WeakMap<ts.SourceFile, number[]>();

export const isAtomicBlock = (node: ts.Node): node is ts.Block => blocks.has(node);

const awaiting = new WeakMap<ts.Node, boolean>();

/** An async function, or an atomic block that awaits. */
export function isAsyncCode(node: ts.Node): boolean {
  if (!blocks.has(node)) return isFn(node) && isAsync(node);
  if (!awaiting.has(node)) awaiting.set(node, contains(node, awaits, isFn));
  return awaiting.get(node) as boolean;
}

/** Where a block's keyword stood, but its braces turned out to belong to the statement before it. */
export const strayKeywords = (file: ts.SourceFile): readonly number[] => strays.get(file) ?? [];

interface Occurrence {
  readonly keyword: number;
  readonly brace: number;
}

/** Visits only the nodes that span one of the positions. */
function walkAround(root: ts.Node, positions: readonly number[], visit: (node: ts.Node) => void): void {
  walk(root, (node) => positions.some((position) => node.pos <= position && position < node.end) && visit(node));
}

/** The parser recovers a block as a statement that is just the identifier, and goes on at the brace. */
function findOccurrences(file: ts.SourceFile): Occurrence[] {
  const found: Occurrence[] = [];
  const scanner = ts.createScanner(file.languageVersion, true, file.languageVariant, file.text);
  const candidates = Array.from(file.text.matchAll(MAY_HAVE_BLOCK), ({ index }) => index);
  walkAround(file, candidates, (node) => {
    if (!ts.isExpressionStatement(node) || !ts.isIdentifier(node.expression)) return;
    const keyword = node.expression.end - KEYWORD.length;
    if (node.expression.text !== KEYWORD || !file.text.startsWith(KEYWORD, keyword)) return;
    scanner.resetTokenState(node.expression.end);
    if (scanner.scan() === ts.SyntaxKind.OpenBraceToken) found.push({ keyword, brace: scanner.getTokenStart() });
  });
  return found;
}

/** The file with its blocks recognised, or the file itself if it has none. `parse` parses other text in its place. */
export function parseBlocks(original: ts.SourceFile, parse: (text: string) => ts.SourceFile): ts.SourceFile {
  if (original.isDeclarationFile || original.text.search(MAY_HAVE_BLOCK) < 0) return original;
  const text = new MagicString(original.text);
  const keywordByBrace = new Map<number, number>();
  let file = original;
  // Recovery from one block can hide the next, as after `do atomic { } while`.
  for (let found; (found = findOccurrences(file)).length > 0; file = parse(text.toString())) {
    for (const { keyword, brace } of found) {
      text.update(keyword, keyword + KEYWORD.length, " ".repeat(KEYWORD.length));
      keywordByBrace.set(brace, keyword);
    }
  }
  if (file === original) return original;

  // Nodes have no parents until they are bound.
  const bodies = new Set<ts.Node>();
  walkAround(file, [...keywordByBrace.keys()], (node) => {
    if (isFn(node)) bodies.add(node.body);
    if (ts.isBlock(node) && !bodies.has(node) && keywordByBrace.delete(node.getStart(file))) blocks.add(node);
  });
  strays.set(file, [...keywordByBrace.values()]);
  // Error messages and source maps quote the text as the user wrote it.
  file.text = original.text;
  return file;
}
