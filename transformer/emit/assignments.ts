// Assignment, `++`, `--` and `delete`.
import ts from "typescript";
import { isLoggedAfter, isLogicalAssignment } from "../analysis/redundancy.js";
import { contains, isFn, isMemberAccess, isSuper, type MemberAccess, rewrap, unwrap } from "../syntax/nodes.js";
import { addition } from "./additions.js";
import * as b from "./builder.js";
import { isItem } from "./items.js";
import { takenApart } from "./iteration.js";
import { accessOn, hasObjectKey } from "./members.js";
import { isPattern, patternTarget } from "./patterns.js";
import { keyOfAccess, logVariable, nativeTarget, placeOf, type Target } from "./places.js";
import type { Place, Region, Value } from "./region.js";

type Update = ts.PrefixUnaryExpression | ts.PostfixUnaryExpression;

const isTarget = (node: ts.Node): node is Target => ts.isIdentifier(node) || isMemberAccess(node);

function isDiscarded(node: ts.Node): boolean {
  const { parent } = rewrap(node);
  return ts.isExpressionStatement(parent) || (ts.isForStatement(parent) && parent.incrementor === rewrap(node));
}

/** `+` for `+=`. */
function operatorOf(assignment: ts.SyntaxKind): ts.BinaryOperator {
  const name = ts.tokenToString(assignment)?.slice(0, -1);
  let kind = ts.SyntaxKind.FirstPunctuation;
  while (ts.tokenToString(kind) !== name) kind++;
  return kind as ts.BinaryOperator;
}

const after = (place: Place, { node, bare }: Value): Value => ({ node: b.sequence(...place.steps, node), bare });

function throughPlace({ operatorToken: { kind }, right }: ts.BinaryExpression, place: Place, region: Region): Value {
  const assigned = (): Value => region.convert(region.lower(right), place.bare);
  if (kind === ts.SyntaxKind.EqualsToken) return after(place, place.write(assigned()));
  const old = place.read();
  if (!isLogicalAssignment(kind)) {
    const result = b.binary(
      region.convert(old, undefined).node,
      operatorOf(kind),
      b.parenthesized(region.value(right)),
    );
    return after(place, place.write(region.convert({ node: result }, place.bare)));
  }
  const written = region.convert(place.write(assigned()), place.bare);
  const node = b.binary(region.convert(old, place.bare).node, operatorOf(kind), b.parenthesized(written.node));
  return after(place, { node, bare: place.bare });
}

function destructuring(node: ts.BinaryExpression, pattern: ts.Expression, region: Region): Value {
  const source = region.value(node.right);
  const isChecked = takenApart(pattern, node.right, source, region) !== source;
  const [first, again] = isChecked && !isDiscarded(node) ? region.hold({ node: source }) : [source];
  const assigned = b.assign(patternTarget(pattern, region), takenApart(pattern, node.right, first, region));
  return { node: again ? b.sequence(assigned, again.node) : assigned };
}

export function assignment(node: ts.BinaryExpression, region: Region): Value {
  const target = unwrap(node.left);
  if (isPattern(target)) return destructuring(node, target, region);
  if (!isTarget(target)) return { node: region.children(node) };
  // Always a new node: in CommonJS, TypeScript adds the update of an export only the first time that it prints one.
  const rebuilt = (left: ts.Expression): ts.Expression =>
    ts.setTextRange(b.binary(left, node.operatorToken.kind, region.value(node.right)), node);

  if (!region.instrumented && !isItem(target, region)) return { node: rebuilt(patternTarget(target, region)) };
  const { kind } = node.operatorToken;
  const subtracts = kind === ts.SyntaxKind.MinusEqualsToken;
  const isAddition = (subtracts || kind === ts.SyntaxKind.PlusEqualsToken) && isDiscarded(node);
  const added = isAddition ? addition(target, node.right, subtracts, region) : undefined;
  if (added !== undefined) return added;
  if (ts.isIdentifier(target)) {
    const isNative = region.lower(target).bare === undefined && !contains(node.right, ts.isYieldExpression, isFn);
    if (isNative) return { node: b.sequence(...logVariable(target, region), rebuilt(target)) };
  } else {
    const isLate = isLoggedAfter(node.right) && region.project.elision.ordinaryWrite(target.expression, target).kept;
    const native = isLate ? undefined : nativeTarget(target, region);
    if (native !== undefined) return { node: rebuilt(native) };
  }
  return throughPlace(node, placeOf(target, region), region);
}

function updating(node: Update, operand: ts.Expression): ts.Expression {
  return ts.isPrefixUnaryExpression(node)
    ? ts.factory.updatePrefixUnaryExpression(node, operand)
    : ts.factory.updatePostfixUnaryExpression(node, operand);
}

export function update(node: Update, region: Region): Value {
  const target = unwrap(node.operand);
  if (!(region.instrumented || isItem(target, region)) || !isTarget(target)) return { node: region.children(node) };
  if (ts.isIdentifier(target)) return { node: b.sequence(...logVariable(target, region), node) };
  const added =
    isDiscarded(node) && addition(target, undefined, node.operator === ts.SyntaxKind.MinusMinusToken, region);
  if (added) return added;
  const native = nativeTarget(target, region);
  if (native !== undefined) return { node: updating(node, native) };

  // The operator itself, on a temporary, is the one exact way to convert a string and keep a bigint.
  const place = placeOf(target, region);
  const counter = region.keep({ node: region.convert(place.read(), undefined).node }, place.steps);
  if (ts.isPrefixUnaryExpression(node) || isDiscarded(node)) {
    return after(place, place.write({ node: ts.factory.createPrefixUnaryExpression(node.operator, counter.node) }));
  }
  const old = region.keep({ node: updating(node, counter.node) }, place.steps);
  place.steps.push(place.write(counter).node);
  return after(place, old);
}

export function deletion(access: MemberAccess, region: Region): ts.Expression {
  const { module, project } = region;
  const object = region.value(access.expression);
  if (isSuper(object) || !module.keeps(access, "write", project.elision.ordinaryWrite(access.expression))) {
    return ts.factory.createDeleteExpression(accessOn(object, access, region));
  }
  const key = keyOfAccess(access, region);
  const [first, again] = region.hold(hasObjectKey(access, region) ? { node: module.call("key", key.node) } : key);
  return ts.factory.createDeleteExpression(b.index(module.call("remove", object, first), again.node));
}
