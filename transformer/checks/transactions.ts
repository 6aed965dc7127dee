// Reports transactions that are spelt wrongly, or that hold what none can.
import ts from "typescript";
import type { Project } from "../analysis/project.js";
import type { Unit } from "../analysis/units.js";
import { diagnosticAt, messages } from "../diagnostics.js";
import { severedKeywords, strayKeywords } from "../syntax/blocks.js";
import { isFn, isGenerator, isInert, rewrap, walk } from "../syntax/nodes.js";
import { checkAwaits } from "./awaits.js";

function checkYields({ diagnostics }: Project, block: ts.Block): void {
  walk(block, (node) => {
    if (ts.isYieldExpression(node)) diagnostics.report(node, messages.yieldInTransaction());
    return !isFn(node);
  });
}

function checkBody({ diagnostics }: Project, at: ts.Node, body: ts.Node): void {
  if (isFn(body) && isGenerator(body)) diagnostics.report(at, messages.yieldInTransaction());
}

/** A parameter's pattern gets its checks in the body, unless it is needed before the body starts. */
function isBoundEarly(pattern: ts.Node): boolean {
  const parameter = ts.findAncestor(
    pattern,
    (node) => ts.isParameter(node) || (!ts.isBindingName(node) && !ts.isBindingElement(node)),
  );
  if (parameter === undefined || !ts.isParameter(parameter) || !isFn(parameter.parent)) return false;
  const later = parameter.parent.parameters.filter(({ pos }) => pos > parameter.pos);
  return isGenerator(parameter.parent) || later.some(({ initializer }) => initializer && !isInert(initializer));
}

/** Only a name can bind a typed array that a pattern finds inside another value, or in an argument. */
function checkPattern({ diagnostics, types, reach }: Project, pattern: ts.ArrayBindingPattern): void {
  if (ts.isVariableDeclaration(pattern.parent) && pattern.parent.initializer) return;
  const isUnit = (node: ts.Node): boolean => reach.units.has(node as Unit);
  const holder = ts.findAncestor(pattern, (node) => isUnit(node) || isFn(node));
  if (holder === undefined || !isUnit(holder)) return;
  if (types.isView(pattern)) diagnostics.report(pattern, messages.unreadableView());
  const isIterator = (type: ts.Type): boolean => type.getProperty("next") !== undefined;
  if (isBoundEarly(pattern) && types.alternatives(types.at(pattern)).some(isIterator))
    diagnostics.report(pattern, messages.unguardedIterator());
}

export function checkTransactions(project: Project): void {
  const { survey, spellings, callees, diagnostics, origins } = project;
  for (const file of origins.sources) {
    for (const start of strayKeywords(file))
      diagnostics.add(diagnosticAt(file, start, start + "atomic".length, messages.strayBlock()));
    for (const word of severedKeywords(file))
      if (spellings.apiName(word) === "atomic") diagnostics.report(word, messages.severedBlock());
  }
  for (const block of survey.blocks) checkYields(project, block);
  checkAwaits(project);
  for (const pattern of survey.arrayPatterns) checkPattern(project, pattern);

  for (const call of survey.apiCalls) {
    const name = spellings.apiCalled(call);
    const { parent } = rewrap(call);
    if (name === "shared") diagnostics.report(call, messages.misplacedSharedClass());
    if ((name !== "atomic" && name !== "atomically") || call.arguments.length === 0) continue;
    if (name === "atomic" && (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)))
      diagnostics.report(call, messages.droppedResult());
    const callee = callees.resolve(call.arguments[0]);
    if (callee.kind === "project") checkBody(project, call.expression, callee.target);
  }
  for (const decorator of survey.apiDecorators.filter((one) => spellings.apiDecorator(one) === "atomic")) {
    if ((ts.isMethodDeclaration(decorator.parent) || spellings.isJoining(decorator.parent)) && isFn(decorator.parent))
      checkBody(project, decorator, decorator.parent);
    else diagnostics.report(decorator, messages.notAMethod());
  }
}
