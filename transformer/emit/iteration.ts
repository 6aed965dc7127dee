// The calls and reads that iterating and spreading make without showing them.
import ts from "typescript";
import type { Region } from "./region.js";
import * as b from "./builder.js";

/** `value` is what `source` was emitted as. */
export function iterated(source: ts.Expression, value: ts.Expression, region: Region): ts.Expression {
  const { module, project, traits } = region;
  if (!region.instrumented || project.types.iteratesPlainly(source)) return value;
  return module.call("iterable", value, module.place(source), ...(traits.resumable ? [b.literal(true)] : []));
}

export function enumerated(source: ts.Expression, value: ts.Expression, region: Region): ts.Expression {
  return region.instrumented && region.project.types.mayBeView(source) ? region.module.call("readable", value) : value;
}

/** What a pattern, of a declaration or of an assignment, takes apart. */
export function takenApart(
  pattern: ts.Node,
  source: ts.Expression,
  value: ts.Expression,
  region: Region,
): ts.Expression {
  const isArray = ts.isArrayBindingPattern(pattern) || ts.isArrayLiteralExpression(pattern);
  return (isArray ? iterated : enumerated)(source, value, region);
}
