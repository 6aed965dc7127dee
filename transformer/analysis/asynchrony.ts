// Which transactions are async.
import ts from "typescript";
import { isAsyncCode } from "../syntax/blocks.js";
import { argumentOf, argumentsOf, unwrap } from "../syntax/nodes.js";
import type { Spellings } from "./spellings.js";
import type { Survey } from "./survey.js";
import type { Types } from "./types.js";

const isThenable = (type: ts.Type, types: Types): boolean =>
  types.alternatives(type).some((one) => one.getProperty("then") !== undefined);

function mayBeAsync(fn: ts.Expression, types: Types): boolean {
  if (ts.isFunctionLike(unwrap(fn))) return isAsyncCode(unwrap(fn));
  const signatures = types.alternatives(types.at(fn)).flatMap((type) => type.getCallSignatures());
  return signatures.some((signature) => isThenable(signature.getReturnType(), types));
}

export function hasAsyncTransaction(survey: Survey, spellings: Spellings, types: Types): boolean {
  const isAsyncCall = (call: ts.CallExpression): boolean =>
    /^(atomic|atomically|orElse)$/.test(spellings.apiCalled(call) ?? "") &&
    call.arguments.some((one) => mayBeAsync(one, types));
  return (
    survey.blocks.some(isAsyncCode) ||
    survey.apiDecorators.some(({ parent }) => isAsyncCode(parent)) ||
    survey.apiCalls.some(isAsyncCall)
  );
}

/** One async branch makes the whole of an `orElse` async. */
export function isBranchOfAsyncChoice(
  fn: ts.Node,
  { spellings, types }: { spellings: Spellings; types: Types },
): boolean {
  const call = argumentOf(fn)?.call;
  return (
    call !== undefined &&
    spellings.apiCalled(call) === "orElse" &&
    argumentsOf(call).some((one) => mayBeAsync(one, types))
  );
}
