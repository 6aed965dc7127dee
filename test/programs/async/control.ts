// Waiting, choice, handlers, timeouts and cancellation.
import { getEventListeners } from "node:events";
import { atomic, atomically, beforeCommit, irrevocable, onAbort, onCommit, orElse, pure, retry } from "ts-atomic";
import { bump, type Counter } from "./counters.js";
import { attempt, attemptsMade, cases, codeOf, forever, gate, note, notes, same, turn, turns } from "./harness.js";

const set = atomic((counter: Counter, n: number) => void (counter.n = n));

async function take(counter: Counter): Promise<number> {
  await turn();
  if (counter.n === 0) retry();
  return counter.n--;
}

await cases({
  async "a waiter sleeps through other commits and plain writes, and wakes for its own"() {
    const [counter, other] = [{ n: 0 }, { n: 0 }];
    const waiter = atomically(async () => (attempt(), take(counter)));
    await turns();
    set(other, 1);
    await turns();
    counter.n = 5;
    await turns();
    same(attemptsMade(), 1);
    await atomically(async () => bump(counter));
    same([await waiter, counter.n, attemptsMade()], [6, 5, 2]);
  },

  async "a synchronous block that assigns a variable wakes a waiter"() {
    let isReady = false;
    const waiter = atomically(async () => (isReady ? "ready" : retry()));
    await turns();
    atomic {
      isReady = true;
    }
    same(await waiter, "ready");
  },

  async "each item goes to one of many waiters"() {
    const counter = { n: 0 };
    const waiters = Array.from({ length: 20 }, () => atomically(async () => take(counter)));
    for (let i = 0; i < 20; i++) await atomically(async () => bump(counter));
    await Promise.all(waiters);
    same(counter.n, 0);
  },

  async "a retry in a nested transaction waits on what the parent read too"() {
    const [inner, outer] = [{ n: 0 }, { n: 0 }];
    const waiter = atomically(async () => (outer.n > 0 ? "outer" : atomically(async () => take(inner))));
    await turns();
    set(outer, 1);
    same(await waiter, "outer");
  },

  async "a retry that read nothing is a deadlock"() {
    same(await codeOf(atomically(async () => turn().then(() => retry()))), "DEADLOCK");
  },

  async "orElse undoes a branch that retries, and wakes on what either read"() {
    for (const woken of [0, 1]) {
      const [counters, marks] = [[{ n: 0 }, { n: 0 }], [] as number[]];
      const choice = orElse(
        async () => (marks.push(0), take(counters[0])),
        async () => (marks.push(1), take(counters[1])),
      );
      await turns();
      set(counters[woken], 3);
      same([await choice, marks], [3, [woken]]);
    }
  },

  async "a branch's retry is not taken back by an orElse beside it"() {
    const counter = { n: 0 };
    const atOnce = async (): Promise<number> => counter.n || retry();
    const other = (): string =>
      orElse(
        () => "first",
        () => "second",
      );
    const waiter = atomically(async () => Promise.all([atOnce(), other()]));
    await turns();
    set(counter, 1);
    same(await waiter, [1, "first"]);
  },

  async "handlers run once, in order"() {
    const [counter, wait] = [{ n: 0 }, gate()];
    const done = atomically(async () => {
      const seen = counter.n;
      onAbort((cause) => note(`${cause} ${seen}`));
      onCommit(() => note(`first ${counter.n}`));
      await wait.passed;
      await atomically(async () => onCommit(() => note("nested")));
      beforeCommit(() => note(`before ${++counter.n}`));
      await turn();
    });
    counter.n = 1;
    wait.open();
    await done;
    same(notes(), ["conflict 0", "before 2", "first 2", "nested"]);
  },

  async "output comes once, at the commit"() {
    const [counter, { write }] = [{ n: 0 }, process.stdout];
    process.stdout.write = (text: unknown) => (note(text), true);
    const done = atomically(async () => {
      console.log(counter.n);
      await turn();
      console.log("after");
      await turn();
      note("last stretch");
    });
    counter.n = 1;
    await done.finally(() => (process.stdout.write = write));
    same(notes(), ["last stretch", "1\n", "after\n"]);
  },

  async "a veto and a handler's error both reject"() {
    const counter = { n: 0 };
    const fail = (): never => {
      throw "no";
    };
    same(await codeOf(atomically(async () => (await bump(counter), beforeCommit(fail)))), "no");
    same(counter.n, 0);
    same(await codeOf(atomically(async () => (await bump(counter), onCommit(fail)))), "no");
    same(counter.n, 1);
  },

  async "irrevocable works after the last await"() {
    const counter = { n: 0 };
    const body = async (): Promise<unknown> => {
      await bump(counter);
      irrevocable(() => note(counter.n));
      return counter as unknown;
    };
    const inPlace = atomic(async (): Promise<unknown> => {
      await bump(counter);
      irrevocable(() => note(counter.n));
      return counter as unknown;
    });
    await Promise.all([atomically(body), atomically(body, { timeoutMs: 1 }), inPlace(), inPlace()]);
    same(notes(), [1, 2, 3, 4]);
  },

  async "an await after irrevocable that the compiler cannot see rolls back"() {
    const counter = { n: 0 };
    const print = (): void => irrevocable(() => note("printed"));
    const inHelper = async (): Promise<void> => (await turn(), print());
    same(await codeOf(atomically(async () => (counter.n++, print(), await bump(counter)))), "IRREVOCABLE");
    same(await codeOf(atomically(async () => (counter.n++, await inHelper()))), "IRREVOCABLE");
    same([counter.n, notes()], [0, ["printed"]]);
  },

  async "timeoutMs ends a wait, and a parent can catch a child's"() {
    const [counter, other] = [{ n: 0 }, { n: 0 }];
    const bounded = atomic(async () => (other.n++, take(counter)), { timeoutMs: 5 });
    same([await codeOf(bounded()), other.n], ["TIMEOUT", 0]);
    const caught = await atomically(async () => {
      other.n += 10;
      return bounded().catch((error: { code: string }) => error.code);
    });
    same([caught, other.n], ["TIMEOUT", 10]);
  },

  async "a wait that ends in time leaves no timer"() {
    const counter = { n: 0 };
    const waiter = atomically(async () => take(counter), { timeoutMs: 1e6 });
    await turns();
    set(counter, 1);
    same(await waiter, 1);
  },

  async "a signal cancels at any point, and leaves no trace"() {
    const waits: Record<string, (empty: Counter) => Promise<unknown>> = {
      stuck: async () => forever(),
      asleep: async (empty) => take(empty),
      "in a child": async () => atomically(async () => forever()),
    };
    for (const [name, wait] of Object.entries(waits)) {
      const [counter, empty, controller] = [{ n: 0 }, { n: 0 }, new AbortController()];
      const { signal } = controller;
      const body = async (): Promise<void> => {
        onAbort(() => note("undone"));
        await bump(counter);
        try {
          await wait(empty);
        } catch {
          note("caught");
        }
      };
      const cancelled = codeOf(atomically(body, { signal, timeoutMs: 1e6 }));
      await turns();
      controller.abort(name);
      same([await cancelled, await codeOf(atomically(body, { signal }))], [name, name]);
      set(empty, 1);
      await turns();
      same([counter.n, empty.n, notes(), getEventListeners(signal, "abort")], [0, 1, ["undone"], []]);
    }
  },

  async "a child's signal ends the child alone, and a commit removes the listener"() {
    const [counter, inner, outer] = [{ n: 0 }, new AbortController(), new AbortController()];
    const child = atomic(async () => (await bump(counter), forever()), { signal: inner.signal });
    const parent = atomically(async () => [await bump(counter), await child().catch(String), counter.n], {
      signal: outer.signal,
    });
    await turns();
    inner.abort("stop");
    same([await parent, getEventListeners(outer.signal, "abort")], [[1, "stop", 1], []]);
  },

  async "a signal comes too late for what is irrevocable"() {
    const [counter, controller] = [{ n: 0 }, new AbortController()];
    const body = async (): Promise<void> => {
      await bump(counter);
      irrevocable(() => controller.abort());
    };
    await atomically(body, { signal: controller.signal });
    same(counter.n, 1);
  },

  async "a callback that vouched code calls later is part of the transaction"() {
    const counter = { n: 0 };
    const afterTurn = pure((callback: () => void) => turn().then(callback));
    const failure = atomically(async () => {
      await afterTurn(() => counter.n++);
      throw counter.n;
    });
    same([await codeOf(failure), counter.n], [1, 0]);
  },
});
