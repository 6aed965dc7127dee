// Closed nesting, and branches that outlive their attempt.
import { atomic, atomically, onAbort, onCommit, pure, retry } from "ts-atomic";
import { bump, type Counter, logged } from "./counters.js";
import { attempt, attemptsMade, cases, codeOf, forever, gate, note, notes, same, turn, turns } from "./harness.js";
import { Box } from "./store.js";

const increment = atomic(bump);

async function late(counter: Counter, passed: Promise<void>): Promise<void> {
  try {
    await passed;
    counter.n += 100;
  } catch {
    note("catch");
  } finally {
    note("finally");
  }
}

await cases({
  async "an inner transaction that throws is undone alone"() {
    const counter = { n: 0 };
    let variable = 0;
    atomic {
      await bump(counter);
      try {
        atomic {
          variable += await bump(counter);
          await turn();
          throw "async";
        }
      } catch (error) {
        note([error, counter.n, variable]);
      }
      try {
        atomic {
          variable = counter.n += 10;
          throw "sync";
        }
      } catch (error) {
        note([error, counter.n, variable]);
      }
      variable += await increment(counter);
    }
    same([notes().flat(), counter.n, variable], [["async", 1, 0, "sync", 1, 0], 2, 2]);
  },

  async "an inner commit is hidden and undone with its parent"() {
    const [counter, wait] = [{ n: 0 }, gate()];
    const outer = atomically(async () => {
      await increment(counter);
      atomic {
        counter.n++;
      }
      await wait.passed;
      throw counter.n;
    });
    await turns();
    same(counter.n, 0);
    wait.open();
    same([await codeOf(outer), counter.n], [2, 0]);
  },

  async "siblings are isolated from each other, and the parent runs once"() {
    const counter = { n: 0 };
    atomic {
      attempt();
      await Promise.all(Array.from({ length: 150 }, () => increment(counter)));
    }
    same([counter.n, attemptsMade()], [150, 1]);
  },

  async "siblings are isolated on what their parent made, too"() {
    const seen = await atomically(async () => {
      const [counter, list, box] = [{ n: 0 }, [] as number[], new Box()];
      let variable = 0;
      const child = async (i: number): Promise<void> => {
        atomic {
          const before = [counter.n, list.length, box.n, variable];
          await turn();
          [counter.n, list[before[1]], box.n, variable] = [before[0] + 1, i, before[2] + 1, before[3] + 1];
          await turn();
          if (i === 2) throw "undo";
        }
      };
      await Promise.allSettled([child(1), child(2), child(3)]);
      return [counter.n, list, box.n, variable];
    });
    same(seen, [2, [1, 3], 2, 2]);
  },

  async "blocks in one function restart, wait and are cancelled from inside each other"() {
    const [outer, inner, controller] = [{ n: 0 }, { n: 0 }, new AbortController()];
    const stuck = { [Symbol.asyncIterator]: () => ({ next: async (): Promise<IteratorResult<number>> => forever() }) };
    const body = async (): Promise<void> => {
      atomic {
        note(`outer ${outer.n}`);
        atomic {
          const seen = inner.n;
          note(`inner ${seen}`);
          await turn();
          if (seen < 2) retry();
          for await (const item of stuck) note(item);
        }
      }
    };
    const outcome = codeOf(atomically(body, { signal: controller.signal }));
    inner.n = 1;
    await turn();
    outer.n = 1;
    await turns();
    atomic {
      inner.n = 2;
    }
    await turns();
    controller.abort("stop");
    same(await outcome, "stop");
    same(notes().join(), "outer 0,inner 0,inner 1,outer 1,inner 1,outer 1,inner 2");
  },

  async "a change to what a committed child read runs the parent again"() {
    const [counter, wait] = [{ n: 0 }, gate()];
    const outer = atomically(async () => {
      const seen = await atomically(async () => counter.n);
      await wait.passed;
      return seen;
    });
    await turns();
    counter.n = 7;
    wait.open();
    same(await outer, 7);
  },

  async "a branch that outlives the commit changes nothing"() {
    const [counter, wait] = [{ n: 0 }, gate()];
    atomic {
      void late(counter, wait.passed);
      void wait.passed.then(() => counter.n++);
      void atomically(async () => {
        onAbort(() => note("child undone"));
        onCommit(() => note("child committed"));
        await late(counter, wait.passed);
      });
      await Promise.race([late(counter, wait.passed), turn()]);
    }
    same(notes(), ["child undone"]);
    wait.open();
    await turns();
    same([counter.n, notes()], [0, []]);
  },

  async "a branch of an attempt that was restarted changes nothing"() {
    const [counter, flag, wait] = [{ n: 0 }, { n: 0 }, gate()];
    const log: unknown[] = [];
    const drain = async (): Promise<void> => {
      await using last = { [Symbol.asyncDispose]: async () => void log.push("disposed") };
      for await (const i of logged(log, 9)) log.push(i, last);
    };
    const outer = atomically(async () => {
      if (flag.n === 0) await Promise.all([late(counter, wait.passed), drain()]);
      await wait.passed;
    });
    await turns(2);
    flag.n = 1;
    await turns();
    wait.open();
    await outer;
    await turns();
    same([counter.n, log, notes()], [0, [], []]);
  },

  async "a branch that rejects ends the transaction, and its siblings with it"() {
    const [counter, wait] = [{ n: 0 }, gate()];
    const outer = atomically(async () => {
      await Promise.all([late(counter, wait.passed), bump(counter).then(() => Promise.reject("no"))]);
    });
    same(await codeOf(outer), "no");
    wait.open();
    await turns();
    same(counter.n, 0);
  },

  async "a restart leaves no rejection unhandled"() {
    const [flag, wait] = [{ n: 0 }, gate()];
    const doomedQuote = pure(() => wait.passed.then(() => Promise.reject(new Error("never awaited"))));
    const outer = atomically(async () => {
      if (flag.n === 0) {
        const quote = doomedQuote();
        await turn();
        await quote;
      }
      await new Promise<void>((resolve) => (flag.n === 1 ? retry() : resolve()));
    });
    flag.n = 1;
    await turns();
    wait.open();
    atomic {
      flag.n = 2;
    }
    await outer;
  },

  async "async code that a synchronous transaction reaches unseen is refused"() {
    const counter = { n: 0 };
    const run = atomic((work: (counter: Counter) => unknown) => [counter.n++, work(counter)]);
    const hidden: ((counter: Counter) => unknown)[] = [bump, increment];
    for (const work of hidden) same(await codeOf((async () => run(work))()), "UNSAFE_CALL");
    await turns();
    same(counter.n, 0);
  },

  async "a generator that was made outside is refused"() {
    const log: unknown[] = [];
    const outside = logged(log, 2);
    const drain = atomically(async () => {
      for await (const i of outside) log.push(i);
    });
    same([await codeOf(drain), log], ["UNSAFE_CALL", []]);
  },
});
