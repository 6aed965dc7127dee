// Shared fields, collections and buffers, under each engine.
import { setTimeout } from "node:timers/promises";
import { atomically, dispose, pure, retry, SharedMap, SharedQueue, spawn } from "ts-atomic";
import { action, finish } from "../support/rival.js";
import { attempt, attemptsMade, cases, codeOf, gate, same, turn, turns } from "./harness.js";
import { addToAll, addUntil, Box, holdLock, set, Tally } from "./store.js";

const words = (count = 2): Int32Array => new Int32Array(new SharedArrayBuffer(count * 4));

/** Long enough for the other thread to commit many times. */
const pause = pure(() => setTimeout(5));

const look = action((box: Box, map: SharedMap<string, number>, view: Int32Array) => [box.n, map.size, view[0]]);
const change = action((box: Box, map: SharedMap<string, number>, view: Int32Array, which: number) => {
  atomic {
    if (which === 0) box.n = 1;
    else if (which === 1) map.set("missing", 1);
    else view[0] = 1;
  }
});

/** Fills the heap a few times over. */
function churn(): void {
  for (let i = 0; i < 3000; i++) {
    const box = new Box();
    box.text = `${i}`.padEnd(2000, "x");
    dispose(box);
  }
}

await cases({
  async "no thread sees a write before the commit, or is held up by it"() {
    const [box, map, view, wait] = [new Box(), new SharedMap<string, number>(), words(), gate()];
    const done = atomically(async () => {
      box.n = view[0] = 1;
      map.set("n", 1);
      await wait.passed;
      return [box.n, map.size, view[0]];
    });
    look(box, map, view);
    same([finish(), box.n, map.size, view[0]], [[0, 0, 0], 0, 0, 0]);
    wait.open();
    same(await done, [1, 1, 1]);
    look(box, map, view);
    same(finish(), [1, 1, 1]);
  },

  async "a worker's change to what was read runs it again"() {
    for (const which of [0, 1, 2]) {
      const [box, map, view] = [new Box(), new SharedMap<string, number>(), words()];
      const sum = atomically(async () => {
        attempt();
        const seen = box.n + (map.get("missing") ?? 0) + view[0];
        await turn();
        return seen;
      });
      change(box, map, view, which);
      finish();
      same([await sum, attemptsMade()], [1, 2 * which + 2]);
    }
  },

  async "a change beside what it touched does not"() {
    const [box, bytes] = [new Box(), new Uint8Array(new SharedArrayBuffer(8))];
    const done = atomically(async () => {
      bytes[0] = box.n += attempt();
      await turn();
    });
    box.text = "beside";
    bytes[1] = 7;
    await done;
    same([box.n, box.text, bytes[0], bytes[1]], [1, "beside", 1, 7]);
  },

  async "a shared class has async methods"() {
    const [tally, box] = [new Tally(), new Box()];
    const moves = await Promise.all([tally.take(box), tally.take(box), tally.take(box)]);
    same([moves, tally.n, box.n, tally.next === box], [[1, 2, 3], 3, -3, true]);
  },

  async "nested ones are isolated and undone"() {
    const [box, map, view] = [new Box(), new SharedMap<string, number>(), words()];
    atomic {
      await Promise.all([1, 2, 3].map(() => addToAll(box, map, view)));
      await atomically(async () => {
        await addToAll(box, map, view);
        throw "undo";
      }).catch(() => {});
    }
    same([box.n, map.get("n"), view[0]], [3, 3, 3]);
  },

  async "what it made and what it read survive collections"() {
    const [box, wait] = [new Box(), gate()];
    box.text = "old".repeat(50);
    const done = atomically(async () => {
      box.next = new Box();
      box.next.next = new Box();
      box.next.next.text = `${box.text}!`;
      box.text = "new".repeat(50);
      await wait.passed;
      box.next.n = 1;
    });
    churn();
    wait.open();
    await done;
    churn();
    same([box.text, box.next?.n, box.next?.next?.text], ["new".repeat(50), 1, `${"old".repeat(50)}!`]);
  },

  async "attempts that end in any way keep nothing alive"() {
    const box = new Box();
    for (let i = 0; i < 300; i++) {
      const controller = new AbortController();
      const body = async (): Promise<void> => {
        box.text = `${box.n} ${i}`.padEnd(30_000, "x");
        await turn();
        if (i % 3 === 0) throw "no";
      };
      const outcome = codeOf(atomically(body, { signal: controller.signal }));
      if (i % 3 === 1) controller.abort("cancelled");
      else box.n++;
      same(await outcome, ["no", "cancelled", "no error"][i % 3]);
    }
  },

  async "an operation that needs the lock can follow the last await"() {
    const view = words(2 ** 21 + 8);
    await atomically(async () => (await turn(), void view.fill(1)));
    same(await codeOf(atomically(async () => (view.fill(2), await turn()))), "IRREVOCABLE");
    same([view[0], view.at(-1)], [1, 1]);
  },

  async "this thread's writes wake a waiter"() {
    const [queue, box] = [new SharedQueue<number>(), new Box()];
    const taken = atomically(async () => queue.take() + (box.n || retry()));
    await turns();
    queue.put(1);
    await turns();
    box.n = 2;
    same(await taken, 3);
  },

  async "while a worker holds the lock for long, this thread's other tasks go on"() {
    const [box, signals] = [new Box(), words()];
    const holder = spawn(holdLock, signals);
    Atomics.wait(signals, 0, 0);
    const done = atomically(async () => (box.n += 1));
    await turns();
    Atomics.store(signals, 1, 1);
    Atomics.notify(signals, 1);
    same([await done, await holder], [1, undefined]);
  },

  async "two threads take turns at the same data, and neither starves"() {
    const [box, map, view, stop] = [new Box(), new SharedMap<string, number>(), words(), new Box()];
    const rival = spawn(addUntil, box, map, view, stop);
    await atomically(async () => box.n > 0 || retry());
    for (let i = 0; i < 5; i++) {
      atomic {
        const seen = box.n;
        await pause();
        await addToAll(box, map, view);
        if (box.n !== seen + 1) throw new Error("Lost an update");
      }
    }
    set(stop, 1);
    const total = (await rival) + 5;
    same([box.n, map.get("n"), view[0]], [total, total, total]);
  },
});
