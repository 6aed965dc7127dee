// ESLint and Prettier cannot parse `atomic { }`. They run before any build, so they cannot ask the compiler either.
import ts from "typescript";

const KEYWORD = "atomic";

/** TypeScript's parser recovers a block as a statement that is just the identifier, and goes on at the brace. */
function firstBlock(text, fileName) {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, ts.LanguageVariant.Standard, text);
  const search = (node) => {
    if (!ts.isExpressionStatement(node) || node.expression.escapedText !== KEYWORD) return node.forEachChild(search);
    scanner.resetTokenState(node.expression.end);
    if (scanner.scan() !== ts.SyntaxKind.OpenBraceToken) return undefined;
    return { keyword: node.expression.end - KEYWORD.length, brace: scanner.getTokenStart() };
  };
  return /\batomic\s*[{/]/.test(text) ? search(ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest)) : undefined;
}

/** The text with spaces for each keyword, and where the keywords stood, by the position of their braces. */
export function blankKeywords(text, fileName = "source.ts") {
  const keywordByBrace = new Map();
  for (let block; (block = firstBlock(text, fileName));) {
    keywordByBrace.set(block.brace, block.keyword);
    text = text.slice(0, block.keyword) + " ".repeat(KEYWORD.length) + text.slice(block.keyword + KEYWORD.length);
  }
  return { text, keywordByBrace };
}
