// JSX in instrumented code. It stays JSX, so only the expressions in its braces get barriers.
import ts from "typescript";
import { isJsx, type JsxElement } from "../syntax/nodes.js";
import * as b from "./builder.js";
import type { Region } from "./region.js";

/** A tag has to stay a name. */
export function jsxTag<T extends ts.JsxOpeningLikeElement | ts.JsxClosingElement>(node: T, region: Region): T {
  return ts.visitEachChild(node, (part) => (part === node.tagName ? part : region.visit(part)), region.module.context);
}

export function jsx(node: JsxElement, region: Region): ts.Expression {
  const { module, project } = region;
  const element = ts.isJsxSelfClosingElement(node) ? jsxTag(node, region) : region.children(node);
  const isInner = isJsx(node.parent) || ts.isJsxAttribute(node.parent);
  const isRefused = project.jsx.factoriesOf(node).some(({ kind }) => kind === "unsafe" || kind === "incompatible");
  if (isInner || !isRefused) return element;
  return b.parenthesized(b.sequence(module.call("unsafe", b.literal("JSX"), module.place(node)), element));
}
