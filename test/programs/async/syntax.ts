// Every way to await. Each body must be hidden until it commits, undone if it throws, and do what it does untransacted.
import assert from "node:assert/strict";
import { atomic, atomically } from "ts-atomic";
import { bump, type Counter, logged } from "./counters.js";
import { cases, codeOf, same, turn } from "./harness.js";

type Body = (log: unknown[]) => Promise<unknown>;

const check = (body: Body) => async (): Promise<void> => {
  const expected: unknown[] = [];
  const result = await body(expected);
  assert.ok(expected.length > 0);

  const log: unknown[] = [];
  const failure = atomically(async () => {
    await body(log);
    throw "undo";
  });
  same([await codeOf(failure), log], ["undo", []]);

  const outcome = await atomically(async () => {
    const value = await body(log);
    await turn();
    return value;
  });
  same([outcome, log], [result, expected]);
};

const resource = (log: unknown[], name: string): AsyncDisposable => ({
  async [Symbol.asyncDispose]() {
    await turn();
    log.push(name);
  },
});
const plainResource = (log: unknown[], name: string): Disposable => ({ [Symbol.dispose]: () => void log.push(name) });

function* closing(log: unknown[]): Generator<number> {
  try {
    yield* [1, 2];
  } finally {
    log.push("closed");
  }
}

const thenable = (log: unknown[]): PromiseLike<number> =>
  ({ then: (resolve: (n: number) => void) => resolve(log.push("then")) }) as unknown as PromiseLike<number>;

async function later<T>(log: unknown[], value: T): Promise<T> {
  await turn();
  log.push(value);
  return value;
}

async function fail(log: unknown[]): Promise<never> {
  throw await later(log, "failure");
}

const bodies: Record<string, Body> = {
  async "await in every position"(log) {
    const record: Record<string, number> = { a: 1 };
    record[await later(log, "a")] += await later(log, 2);
    record.b ??= await later(log, 3);
    const { c = await later(log, 4), [await later(log, "a")]: a } = record;
    [record.d = await later(log, 5)] = [] as number[];
    for (let i = await later(log, 0); i < (await later(log, 1)); i += await later(log, 1))
      log.push(`${await later(log, i)}`);
    for (const key in await later(log, { k: 1 })) log.push(key, ...(await later(log, [6])));
    for (const { e = await later(log, 7) } of [{} as { e?: number }]) log.push(e);
    switch (await later(log, 8)) {
      case await later(log, 8):
        delete record[await later(log, "b")];
    }
    class Named {
      [await later(log, "key")](): void {}
    }
    log.at?.(await later(log, 0));
    return [record, a, c, Reflect.ownKeys(Named.prototype), { [await later(log, "k")]: typeof (await null) }];
  },

  async "catch and finally"(log) {
    try {
      await fail(log);
    } catch (error) {
      await later(log, error);
    } finally {
      await later(log, "finally");
    }
  },

  async "for await, however it ends"(log) {
    for await (const i of logged(log, 2)) log.push(-i);
    outer: for (const round of [0, 1]) {
      for await (const i of logged(log, 3)) {
        if (i === 0) continue;
        if (round === 0) continue outer;
        break;
      }
      log.push("after");
    }
    try {
      for await (const i of logged(log, 2)) throw i;
    } catch {
      log.push("caught");
    }
    const last = { value: 0 };
    for await (last.value of [later(log, 1), 2]) log.push(last.value);
    for await (const [i] of [later(log, [3])]) log.push(i);
    for await (const i of closing(log)) if (i === 1) break;
    for await (const i of logged(log, 2)) return i;
  },

  async "an async iterator of the project's own"(log) {
    const next = async (): Promise<IteratorResult<number>> => ({ done: (await later(log, log.length)) > 2, value: 1 });
    for await (const i of { [Symbol.asyncIterator]: () => ({ next }) }) log.push(i);
  },

  async "async generators, advanced by hand"(log) {
    async function* outer(): AsyncGenerator<number> {
      try {
        log.push(yield later(log, 1));
        log.push(yield* logged(log, 1));
        yield fail(log);
      } catch (error) {
        log.push(error);
        yield 9;
      } finally {
        log.push("left");
      }
    }
    const [one, other] = [outer(), outer()];
    const steps = await Promise.all([one.next(), one.next("sent"), one.next()]);
    return [steps, await one.return(0), await other.next(), await other.throw("thrown"), await other.next()];
  },

  async "a generator that is closed inside a for...of"(log) {
    async function* outer(returns: boolean): AsyncGenerator<number, number | undefined> {
      for (const i of closing(log)) {
        if (returns) return i;
        yield i;
      }
    }
    for await (const i of outer(false)) if (i === 1) break;
    return outer(true).next();
  },

  async "a return from a block in an async generator"(log) {
    async function* synchronous(): AsyncGenerator<number, number> {
      yield 0;
      atomic {
        atomic {
          return log.push("inner");
        }
      }
    }
    async function* awaiting(): AsyncGenerator<number, number> {
      yield 0;
      atomic {
        return await later(log, 2);
      }
    }
    const [first, second] = [synchronous(), awaiting()];
    return [await first.next(), await first.next(), await second.next(), await second.next()];
  },

  async "await using"(log) {
    {
      using first = plainResource(log, "first");
      await using second = resource(log, "second");
      using third = plainResource(log, "third");
      await using none = null;
      log.push([first, second, third, none].length);
    }
    log.push("between");
    try {
      await using held = resource(log, "held");
      await fail(log);
      return held;
    } catch (error) {
      log.push(error);
    }
  },

  "then, catch and finally": (log) =>
    later(log, 1)
      .then((n) => later(log, n + 1))
      .then(() => fail(log))
      .catch((error) => log.push(error))
      .finally(async () => log.push(await later(log, 3))),

  async "all, allSettled, any and race"(log) {
    const branches = [later(log, 1), later(log, 2)];
    return [
      await Promise.race(branches),
      await Promise.all(branches),
      await Promise.allSettled([fail(log), later(log, 3)]),
      await Promise.any([fail(log), later(log, 4)]),
      await Promise.all([5, 6].map(async (n) => log.push(await later(log, n)))),
    ];
  },

  async "thenables and new Promise"(log) {
    await thenable(log);
    await Promise.all([thenable(log), Promise.resolve(thenable(log))]);
    await new Promise((resolve) => resolve(thenable(log)));
    return thenable(log);
  },
};

class Till implements Counter {
  n = 0;
  @atomic async add(): Promise<void> {
    await bump(this);
  }
  @atomic({ name: "named" }) async addNamed(): Promise<void> {
    await bump(this);
  }
}

await cases({
  ...Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, check(body)])),

  async "each spelling is one transaction"() {
    const spellings: ((till: Till) => Promise<unknown>)[] = [
      async (till) => {
        atomic {
          await bump(till);
        }
      },
      atomic(async (till: Till) => bump(till)),
      atomic(async (till: Till, seen: number = till.n) => (till.n = (await later([], seen)) + 1)),
      atomic(bump),
      (till) => atomically(async () => bump(till)),
      (till) => atomically(async () => bump(till), { timeoutMs: 10 }),
      (till) => till.add(),
      (till) => till.addNamed(),
    ];
    for (const spelling of spellings) {
      const till = new Till();
      const all = Promise.all([spelling(till), spelling(till), spelling(till)]);
      same(till.n, 0);
      await all;
      same(till.n, 3);
    }
  },

  async "a promise that a synchronous block returns is part of the transaction around it"() {
    const counter = { n: 0 };
    const result = await atomically(async () => {
      const branch = bump(counter);
      atomic {
        return branch;
      }
    });
    same([result, counter.n], [1, 1]);
  },

  async "break and continue commit"() {
    const counter = { n: 0 };
    for (let i = 0; i < 5; i++) {
      atomic {
        if ((await bump(counter)) < 3) continue;
        break;
      }
    }
    same(counter.n, 3);
  },
});
