// Calls between functions that disagree on which values travel as bare addresses.
import { callable } from "../calls/syntax.js";
import { type Callable, twinOf } from "../marks.js";
import type { Convention } from "../contract/abi.js";
import { LOAN } from "../contract/collections.js";
import { active } from "../descriptor.js";
import { brand } from "./define.js";
import { repay } from "./loans.js";
import { box, type Reference, unbox } from "./references.js";

export const ORDINARY: Convention = ">";

/** The brand expected at each position: the receiver, then the parameters. */
interface Positions {
  readonly inputs: readonly (symbol | undefined)[];
  readonly result: symbol | undefined;
}

const LENT = brand(LOAN);

const parsed = new Map<Convention, Positions>();

function positionsOf(convention: Convention): Positions {
  let positions = parsed.get(convention);
  if (positions === undefined) {
    const [inputs, [result]] = convention
      .split(">")
      .map((ids) => ids.split(",").map((id) => (id ? brand(id) : undefined)));
    parsed.set(convention, (positions = { inputs, result }));
  }
  return positions;
}

function convert(value: unknown, from: symbol | undefined, to: symbol | undefined): unknown {
  if (from === to) return value;
  const boxed = from === undefined ? value : from === LENT ? repay(value) : box(value as Reference);
  return to === undefined || to === LENT ? boxed : unbox(boxed, (boxed as Record<symbol, unknown> | undefined)?.[to]);
}

/** Makes a function that follows one convention callable by another. */
export function adapt(fn: Callable, own: Convention, wanted: Convention): Callable {
  // Apart, since a function that could make a closure allocates its context on every call.
  return own === wanted ? fn : adapter(fn, own, wanted);
}

function adapter(fn: Callable, own: Convention, wanted: Convention): Callable {
  const caller = positionsOf(wanted);
  const target = positionsOf(own);
  return function (...args) {
    const receiver = convert(this, caller.inputs[0], target.inputs[0]);
    const converted = args.map((arg, i) => convert(arg, caller.inputs[i + 1], target.inputs[i + 1]));
    return convert(fn.apply(receiver, converted), target.result, caller.result);
  };
}

/**
 * What to call in place of `fn`, with bare addresses where `convention` has them. That is its twin, unless it is an
 * override, a replacement or a stale build that the compiler did not foresee.
 */
export function twin(fn: Callable, convention: Convention, place: string): Callable {
  const found = typeof fn === "function" && active() ? twinOf(fn, convention) : undefined;
  return found ?? adapt(callable(fn, place) as Callable, ORDINARY, convention);
}
