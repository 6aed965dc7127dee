import ts from "typescript";
import { labelBlocks } from "../../build/transformer/syntax/blocks.js";
import { LABEL } from "../../build/transformer/syntax/labels.js";

/**
 * The source without the keyword of each block, and without `@shared` and `@atomic`. A decorator that does nothing is
 * not free: for one on a method, TypeScript adds a call to every construction.
 */
export function withoutTransactions(source) {
  let text = (labelBlocks("source.ts", source)?.text ?? source).replace(LABEL, (label) => " ".repeat(label.length));
  const file = ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest);
  const visit = (node) => {
    if (!ts.isDecorator(node) || !/^@(atomic|shared)\b/.test(node.getText(file))) return node.forEachChild(visit);
    text = text.slice(0, node.getStart(file)).padEnd(node.end) + text.slice(node.end);
  };
  visit(file);
  return text;
}
