// The common cases of the hottest barriers, written out in place. V8 inlines only so much code into one function, and
// keeps one record of types for all the callers of a helper, so a call would cost more than the barrier itself.
import ts from "typescript";
import { Inline } from "../../runtime/contract/cells.js";
import * as b from "./builder.js";
import type { Module } from "./module.js";

type Expression = ts.Expression;

/** Where the code will stand. */
interface Region {
  readonly module: Module;
  temporary(): ts.Identifier;
  constant(name: string): Expression;
}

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
const bus = (region: Region): Expression => b.index(region.constant("bus"), b.literal(0));

function word({ object, offset }: Cell, half: 0 | 1, region: Region): Expression {
  return b.index(region.constant("words"), plus(ts.factory.createLeftShift(object, b.literal(1)), offset * 2 + half));
}

/** As `wasValid` in runtime/engines/signature.ts. */
function validation({ object, offset, isChecked }: Cell, region: Region): Expression[] {
  if (!isChecked) return [];
  const entry = ts.factory.createBitwiseAnd(plus(object, offset), b.literal(Inline.SignatureMask));
  const clock = b.index(region.constant("words"), b.literal(Inline.Clock));
  const noted = b.assign(b.index(region.constant("signature"), entry), clock);
  return [equal(noted, b.member(region.constant("tx"), "snapshot"))];
}

/** `barrier` is the call that serves every case. */
export function readReference(cell: Cell, barrier: Expression, region: Region): Expression {
  const address = region.temporary();
  const isAddress = ts.factory.createGreaterThan(b.assign(address, word(cell, 0, region)), b.literal(Inline.Null));
  return b.conditional(all(isNumber(cell.object), isAddress, ...validation(cell, region)), address, barrier);
}

/** A test that leaves the integer in a variable if it passes. */
function holdsInteger(cell: Cell, integer: Expression, region: Region): Expression {
  const isTagged = equal(word(cell, 1, region), b.literal(Inline.IntegerTag));
  const isInteger = b.sequence(b.assign(integer, word(cell, 0, region)), isTagged);
  return all(isNumber(cell.object), isInteger, ...validation(cell, region));
}

/** For a field that may hold a number, among other things. */
export function readValue(cell: Cell, barrier: Expression, region: Region): Expression {
  const integer = region.temporary();
  return b.conditional(holdsInteger(cell, integer, region), integer, barrier);
}

/** The integer and the fraction come by different ways, so that V8 boxes neither. */
export function readNumber(cell: Cell, barrier: Expression, region: Region): Expression {
  const integer = region.temporary();
  const fetched = b.assign(integer, ts.factory.createBitwiseOr(barrier, b.literal(0)));
  const hasInteger = ts.factory.createLogicalOr(
    holdsInteger(cell, integer, region),
    ts.factory.createGreaterThan(fetched, b.literal(Inline.Spilled)),
  );
  const left = b.conditional(equal(integer, b.literal(Inline.OnBus)), bus(region), region.module.call("spilled"));
  return b.conditional(hasInteger, integer, left);
}

/** What a barrier takes for a number. `first` evaluates it, and `again` gives it again. */
export function operand(first: Expression, again: Expression, region: Region): Expression {
  const literal = ts.isNumericLiteral(first) ? Number(first.text) : NaN;
  if (literal !== 0 && (literal | 0) === literal) return first;
  const onBus = b.sequence(b.assign(bus(region), again), b.literal(0));
  if (ts.isNumericLiteral(first)) return onBus;
  const isInteger = equal(ts.factory.createBitwiseOr(again, b.literal(0)), again);
  return b.conditional(isNumber(first), ts.factory.createLogicalOr(all(isInteger, again), onBus), again);
}

/** Adds or subtracts what `operand` gave, which can be evaluated any number of times. */
export function add(
  cell: Cell,
  amount: Expression,
  subtracts: boolean,
  barrier: Expression,
  region: Region,
): Expression {
  const { factory } = ts;
  const sum = region.temporary();
  const isTagged = equal(word(cell, 1, region), b.literal(Inline.IntegerTag));
  const computed = b.assign(
    sum,
    (subtracts ? factory.createSubtract : factory.createAdd)(word(cell, 0, region), amount),
  );
  const isSimple = all(
    isNumber(cell.object),
    ...(ts.isNumericLiteral(amount) ? [] : [isNumber(amount), amount]),
    // The first look is only a hint, which keeps a fraction from being claimed twice.
    isTagged,
    b.isTrue(region.module.call("claim", plus(cell.object, cell.offset))),
    isTagged,
    equal(factory.createBitwiseOr(computed, b.literal(0)), sum),
  );
  return b.conditional(isSimple, b.assign(word(cell, 0, region), sum), barrier);
}

/** runtime/buffers/elements.ts describes it. Both operands can be evaluated any number of times. */
export function readElement(array: Expression, key: Expression, region: Region): Expression {
  const { module } = region;
  const value = region.temporary();
  const again = b.index(module.call("loaded", array, key), b.literal(0));
  return b.sequence(
    b.assign(value, b.index(array, key)),
    b.conditional(b.isTrue(module.call("isCurrent", array)), value, again),
  );
}

/** As `unbox` in runtime/objects/references.ts. `branded` evaluates the handle, and `handle` gives it again. */
export function unbox(branded: Expression, handle: Expression, region: Region): Expression {
  const address = region.temporary();
  const tx = (field: string): Expression => b.member(region.constant("tx"), field);
  const isTrusted = all(
    isNumber(b.assign(address, branded)),
    ts.factory.createGreaterThan(tx("depth"), tx("waryDepth")),
  );
  const taken = b.sequence(b.assign(tx("touched"), b.literal(true)), address);
  return b.conditional(isTrusted, taken, region.module.call("unbox", handle, address));
}

/** As `tick` in runtime/transaction/progress.ts. */
export function tick(region: Region): Expression {
  const left = ts.factory.createPrefixDecrement(b.member(region.constant("tx"), "fuel"));
  return all(ts.factory.createLessThan(left, b.literal(0)), region.module.call("poll"));
}
