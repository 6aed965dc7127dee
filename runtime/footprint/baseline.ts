// What some places held when a transaction left them, to compare with what they hold later.
import { locate, type Location } from "./locations.js";

/** Whether a place still holds what it did. */
export type Test<Target, Key, Was> = (target: Target, key: Key, was: Was) => boolean;

interface Expectation {
  readonly test: Test<object, unknown, unknown>;
  readonly target: object;
  readonly key: unknown;
  readonly was: unknown;
  readonly next: Expectation | undefined;
}

const NOTHING: readonly Location[] = Object.freeze([]);

export class Baseline {
  #first: Expectation | undefined;
  /** What could not be captured, to follow "a transaction". */
  refusal: string | undefined;

  get isEmpty(): boolean {
    return this.#first === undefined;
  }

  /** The target and the key also name the location. */
  expect<Target extends object, Key, Was>(test: Test<Target, Key, Was>, target: Target, key: Key, was: Was): void {
    this.#first = { test: test as Test<object, unknown, unknown>, target, key, was, next: this.#first };
  }

  changed(): readonly Location[] {
    let changes: Location[] | undefined;
    for (let one = this.#first; one !== undefined; one = one.next) {
      if (!holds(one)) (changes ??= []).push(locate(one.target, one.key));
    }
    return changes ?? NOTHING;
  }

  clear(): void {
    this.#first = this.refusal = undefined;
  }
}

function holds({ test, target, key, was }: Expectation): boolean {
  try {
    return test(target, key, was);
  } catch {
    // Such as a proxy that has been revoked, or a buffer that has been transferred.
    return false;
  }
}

/** For a place that only a function can read. An exception is one more thing that it may give. */
export function expectResult(baseline: Baseline, target: object, key: unknown, read: () => unknown): void {
  baseline.expect(givesAgain, target, key, { read, result: resultOf(read) });
}

const THROWS = Symbol("throws");

export function resultOf(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return THROWS;
  }
}

const givesAgain: Test<object, unknown, { read: () => unknown; result: unknown }> = (_target, _key, { read, result }) =>
  Object.is(resultOf(read), result);

/** For a place that is too large for one value. `list` spells it out. */
export function expectList(baseline: Baseline, target: object, key: unknown, list: () => readonly unknown[]): void {
  baseline.expect(listsAgain, target, key, { list, items: list() });
}

function listsAgain(
  _: object,
  __: unknown,
  was: { list: () => readonly unknown[]; items: readonly unknown[] },
): boolean {
  const items = was.list();
  return items.length === was.items.length && items.every((item, index) => Object.is(item, was.items[index]));
}
