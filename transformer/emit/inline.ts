// The common cases of the hottest barriers, written out in place. V8 inlines only so much code into one function, and
// keeps one record of types for all the callers of a helper, so a call would cost more than the barrier itself.
import ts from "typescript";
import { Inline } from "../../runtime/contract/cells.js";
import * as b from "./builder.js";
import type { Module } from "./module.js";
import type { Region } from "./region.js";

type Expression = ts.Expression;

/** A field of an object that can be evaluated any number of times. */
export interface Cell {
  readonly object: Expression;
  readonly offset: number;
  /** Whether a read must be validated. */
  readonly isChecked: boolean;
}

const all = (...tests: Expression[]): Expression => tests.reduce((a, c) => ts.factory.createLogicalAnd(a, c));
const equal = (left: Expression, right: Expression): Expression => ts.factory.createStrictEquality(left, right);
const plus = (left: Expression, right: number): Expression => ts.factory.createAdd(left, b.literal(right));
const isNumber = (value: Expression): Expression =>
  equal(ts.factory.createTypeOfExpression(value), b.literal("number"));

function word({ object, offset }: Cell, half: 0 | 1, module: Module): Expression {
  return b.index(module.constant("words"), plus(ts.factory.createLeftShift(object, b.literal(1)), offset * 2 + half));
}

/** As `wasValid` in runtime/engines/signature.ts. */
function validation({ object, offset, isChecked }: Cell, module: Module): Expression[] {
  if (!isChecked) return [];
  const entry = ts.factory.createBitwiseAnd(plus(object, offset), b.literal(Inline.SignatureMask));
  const clock = b.index(module.constant("words"), b.literal(Inline.Clock));
  const noted = b.assign(b.index(module.constant("signature"), entry), clock);
  return [equal(noted, b.member(module.constant("tx"), "snapshot"))];
}

/** `barrier` is the call that serves every case. */
export function readReference(cell: Cell, barrier: Expression, region: Region): Expression {
  const { module } = region;
  const address = region.temporary();
  const isAddress = ts.factory.createGreaterThan(b.assign(address, word(cell, 0, module)), b.literal(Inline.Null));
  return b.conditional(all(isNumber(cell.object), isAddress, ...validation(cell, module)), address, barrier);
}

/** The integer and the fraction come by different ways, so that V8 boxes neither. */
export function readNumber(cell: Cell, barrier: Expression, region: Region): Expression {
  const { module } = region;
  const integer = region.temporary();
  const isTagged = equal(word(cell, 1, module), b.literal(Inline.IntegerTag));
  const isInteger = b.sequence(b.assign(integer, word(cell, 0, module)), isTagged);
  const fetched = b.assign(integer, ts.factory.createBitwiseOr(barrier, b.literal(0)));
  const hasInteger = ts.factory.createLogicalOr(
    all(isNumber(cell.object), isInteger, ...validation(cell, module)),
    ts.factory.createStrictInequality(fetched, b.literal(Inline.OnBus)),
  );
  return b.conditional(hasInteger, integer, module.call("fromBus"));
}

/** What a barrier takes for a number. `first` evaluates it, and `again` gives it again. */
export function operand(first: Expression, again: Expression, module: Module): Expression {
  const literal = ts.isNumericLiteral(first) ? Number(first.text) : NaN;
  if (literal !== 0 && (literal | 0) === literal) return first;
  const isInteger = equal(ts.factory.createBitwiseOr(again, b.literal(0)), again);
  return ts.factory.createLogicalOr(all(isNumber(first), isInteger, again), module.call("toBus", again));
}

/** runtime/buffers/elements.ts describes it. Both operands can be evaluated any number of times. */
export function readElement(array: Expression, key: Expression, region: Region): Expression {
  const { module } = region;
  const value = region.temporary();
  const again = b.index(module.call("loaded", array, key), b.literal(0));
  return b.sequence(b.assign(value, b.index(array, key)), b.conditional(module.call("isCurrent", array), value, again));
}

/** As `tick` in runtime/transaction/progress.ts. */
export function tick(module: Module): Expression {
  const left = ts.factory.createPrefixDecrement(b.member(module.constant("tx"), "fuel"));
  return all(ts.factory.createLessThan(left, b.literal(0)), module.call("poll"));
}
