// What the async programs share. Loading it also checks that no promise job ever ends with a transaction open.
import assert from "node:assert/strict";
import { promiseHooks } from "node:v8";
import { pure } from "ts-atomic";
import { tx } from "ts-atomic/abi";
import { cases as inOrder } from "../support/cases.js";

export { same } from "../support/cases.js";

promiseHooks.onAfter(() => {
  if (tx.depth === 0) return;
  process.stderr.write("A transaction leaked into the event loop\n");
  process.exit(1);
});

/** One turn of the event loop. */
export const turn = pure((): Promise<void> => new Promise((resolve) => setImmediate(resolve)));

export async function turns(count = 5): Promise<void> {
  for (let i = 0; i < count; i++) await turn();
}

export const forever = pure((): Promise<never> => new Promise(() => {}));

export interface Gate {
  readonly passed: Promise<void>;
  open(): void;
}

export function gate(): Gate {
  let open = (): void => {};
  const passed = new Promise<void>((resolve) => (open = resolve));
  return { passed, open };
}

let attempts = 0;
/** Counts even if the attempt is rolled back. */
export const attempt = pure((): number => ++attempts);
export const attemptsMade = (): number => attempts;

const events: unknown[] = [];
export const note = pure((event: unknown): void => void events.push(event));
export const notes = (): unknown[] => events.splice(0);

export const codeOf = (promise: Promise<unknown>): Promise<unknown> =>
  promise.then(
    () => "no error",
    (error: { code?: string }) => error.code ?? error,
  );

/** No case may leave a timer behind. */
export function cases(all: Record<string, () => Promise<unknown>>): Promise<void> {
  const checked = Object.entries(all).map(([name, run]) => [
    name,
    async () => {
      attempts = events.length = 0;
      await run();
      await turns(2);
      assert.ok(!process.getActiveResourcesInfo().includes("Timeout"), "A timer is left");
    },
  ]);
  return inOrder(Object.fromEntries(checked));
}
