// Turns: no storms, no starvation, and no waiting for what is elsewhere.
import assert from "node:assert/strict";
import { atomic, atomically, pure } from "ts-atomic";
import { bump, type Counter } from "./counters.js";
import { attempt, attemptsMade, cases, codeOf, forever, gate, same, turn, turns } from "./harness.js";

const increment = atomic(async (counter: Counter) => (attempt(), bump(counter)));
const many = <T>(count: number, start: (i: number) => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: count }, (_, i) => start(i)));

/** Resolves once a transaction has lost on the counter, has its turn there, and is stuck. */
async function getStuck(counter: Counter): Promise<{ cancel(): Promise<void> }> {
  const [controller, seen] = [new AbortController(), counter.n];
  const body = async (): Promise<unknown> => (counter.n === seen ? bump(counter) : forever());
  const outcome = codeOf(atomically(body, { signal: controller.signal }));
  counter.n++;
  await turns();
  return { cancel: async () => (controller.abort("cancelled"), same(await outcome, "cancelled")) };
}

await cases({
  async "1,000 on one object take at most 3,000 attempts, and go in order"() {
    const counter = { n: 0 };
    const results = await many(1000, () => increment(counter));
    same(
      results,
      Array.from(results.keys(), (i) => i + 1),
    );
    assert.ok(attemptsMade() <= 3000, `${attemptsMade()} attempts`);
  },

  async "the same when some only read, and some throw"() {
    const counter = { n: 0 };
    const visit = atomic(async (i: number) => {
      attempt();
      const seen = counter.n;
      await turn();
      if (i % 3 !== 1) counter.n = seen + 1;
      if (i % 3 === 2) throw "no";
    });
    await many(999, (i) => codeOf(visit(i)));
    same(counter.n, 333);
    assert.ok(attemptsMade() <= 3000, `${attemptsMade()} attempts`);
  },

  async "a slow one is not starved by a stream of quick ones"() {
    const counter = { n: 0 };
    let isDone = false;
    const quick = atomic(async () => void counter.n++);
    const stream = async (): Promise<void> => {
      while (!isDone) await quick().then(turn);
    };
    const slow = atomically(async () => {
      attempt();
      const seen = counter.n;
      await turns();
      counter.n = seen + 1;
    });
    await Promise.all([stream(), slow.finally(() => (isDone = true))]);
    same(attemptsMade(), 2);
  },

  async "nor is one that loses at a new place each time"() {
    const seats = Array.from({ length: 2000 }, () => ({ n: 0 }));
    let isDone = false;
    const takeFirstFree = atomic(async (delay: number) => {
      const seat = seats.find(({ n }) => n === 0) as Counter;
      await turns(delay);
      seat.n++;
    });
    const stream = async (): Promise<number> => {
      let taken = 0;
      for (; !isDone; taken++) await takeFirstFree(1);
      return taken;
    };
    const [taken] = await Promise.all([stream(), takeFirstFree(4).finally(() => (isDone = true))]);
    same(seats.filter(({ n }) => n === 1).length, taken + 1);
  },

  async "transfers between a few accounts all finish"() {
    const accounts = Array.from({ length: 5 }, () => ({ n: 0 }));
    const transfer = atomic(async (from: Counter, to: Counter) => {
      attempt();
      from.n--;
      await bump(to);
    });
    await many(500, (i) => transfer(accounts[i % 5], accounts[(i + 1 + (i % 4)) % 5]));
    same(
      accounts.reduce((sum, { n }) => sum + n, 0),
      0,
    );
    assert.ok(attemptsMade() <= 2000, `${attemptsMade()} attempts`);
  },

  async "disjoint keys of one Map overlap their awaits fully"() {
    const [stock, wait] = [new Map(Array.from({ length: 100 }, (_, i) => [i, 0])), gate()];
    const all = many(100, (key) =>
      atomically(async () => {
        attempt();
        const seen = stock.get(key) as number;
        await wait.passed;
        stock.set(key, seen + 1);
      }),
    );
    same(attemptsMade(), 100);
    wait.open();
    await all;
    same([attemptsMade(), new Set(stock.values())], [100, new Set([1])]);
  },

  async "one that is stuck holds up nothing on other data, even through one that waits for it"() {
    const [hot, other] = [{ n: 0 }, { n: 0 }];
    const stuck = await getStuck(hot);
    const both = atomically(async () => void (await Promise.all([bump(hot), bump(other)])));
    [hot.n, other.n] = [10, 10];
    await turns();
    same([await increment(other), attemptsMade(), hot.n], [11, 1, 10]);
    await stuck.cancel();
    await both;
    same([await increment(hot), attemptsMade(), other.n], [12, 2, 12]);
  },

  async "one that is stuck loses its turn"() {
    const counter = { n: 0 };
    const stuck = await getStuck(counter);
    same(await increment(counter), 2);
    await stuck.cancel();
  },

  async "one that is cancelled while it waits for its turn leaves no claim"() {
    const [counter, controller] = [{ n: 0 }, new AbortController()];
    const stuck = await getStuck(counter);
    const waiter = codeOf(atomically(async () => bump(counter), { signal: controller.signal }));
    await turns();
    controller.abort("gone");
    same(await waiter, "gone");
    await stuck.cancel();
    same([await increment(counter), attemptsMade()], [2, 1]);
  },

  async "synchronous writers end it with CONTENDED, after 100 attempts"() {
    const [counter, own] = [{ n: 0 }, { n: 0 }];
    const disturb = pure(() => turn().then(() => counter.n++));
    const loser = atomically(async () => {
      own.n = counter.n + attempt();
      await disturb();
    });
    same([await codeOf(loser), attemptsMade(), own.n], ["CONTENDED", 100, 0]);
    same([await increment(counter), attemptsMade()], [101, 101]);
  },
});
