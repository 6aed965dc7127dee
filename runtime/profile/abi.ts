// What code calls in place of abi.ts when it is compiled with `profile`. It gives a block wherever other code gives a site.
import * as plain from "../abi.js";
import type { Frame } from "../async/frames.js";
import type { AsyncTransaction } from "../async/transaction.js";
import { requireFunction } from "../control/arguments.js";
import { decorating, type Decorator, runner, type Runner, standingFor } from "../control/wrappers.js";
import type { Callable } from "../marks.js";
import type { TransactionOptions } from "../spellings.js";
import type { Block } from "./blocks.js";
import { announce, noteAssignments, startTracing } from "./tracer.js";

export * from "../abi.js";
export { block } from "./blocks.js";

startTracing();

export const begin = (block: Block): number => plain.begin(announce(block));

export const open = (block: Block, place: string, frame?: Frame): AsyncTransaction =>
  plain.open(announce(block), place, frame);

function announcing(block: Block, fn: Callable, options: TransactionOptions | undefined): Runner {
  const run = runner(block.site, fn, options);
  const named = block.named(options?.name);
  return (receiver, args) => {
    announce(named);
    return run(receiver, args);
  };
}

export function atomically(block: Block, fn: Callable, options?: TransactionOptions): unknown {
  requireFunction(fn, "atomically");
  return announcing(block, fn, options)(undefined, []);
}

export function atomic(block: Block, fn: Callable, options?: TransactionOptions): Callable {
  requireFunction(fn, "atomic");
  return standingFor(fn, announcing(block, fn, options));
}

export const atomicMethod = (block: Block, options?: TransactionOptions): Decorator =>
  decorating((fn) => atomic(block, fn, options));

export function assignsVariables(): void {
  noteAssignments();
  plain.assignsVariables();
}
