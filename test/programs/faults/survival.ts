// Trouble that nobody dies of: a stack that overflows in a handler, and a long transaction among short ones.
import assert from "node:assert/strict";
import { once } from "node:events";
import {
  atomically,
  beforeCommit,
  irrevocable,
  onAbort,
  onCommit,
  openNested,
  pure,
  SharedPriorityQueue,
} from "ts-atomic";
import { cases, same, thrownBy } from "../support/cases.js";
import { abandonTicket, isCommitting } from "./heap.js";
import { play } from "./roles.js";
import { eventually, makeSignals, raise, Signal } from "./signals.js";
import { audit, Lane, makeStage, step } from "./world.js";

const stage = makeStage();
const { world } = stage;
const diary = { entries: 0 };

const descend = (): number => descend() + 1;

function descendWriting(): number {
  atomic {
    world.accounts[0]++;
    stage.purses[0]++;
    return descendWriting() + 1;
  }
}

/** Runs a transaction that does this halfway. */
function expectOverflow(midway: () => void, outcome: "committed" | "rolled back", isOverflow = true): void {
  const [before, entries] = [world.total, diary.entries];
  const error = thrownBy(() => step(stage, "everything", Lane.Parent, () => (diary.entries++, midway())));
  same(error instanceof RangeError, isOverflow);
  assert.ok(!isCommitting(), "The lock is still held");
  const commits = outcome === "committed" ? 1 : 0;
  same([world.total - before, diary.entries - entries], [commits, commits]);
  audit(stage);
}

/** Tries a put with no stack left, and then with ever more, until one succeeds. */
function putAtTheEnd(queue: SharedPriorityQueue<number>): boolean {
  try {
    if (putAtTheEnd(queue)) return true;
  } catch {
    // This is the deepest frame.
  }
  try {
    queue.put(0, 0);
    return true;
  } catch {
    return false;
  }
}

await cases({
  async "a stack overflow in a collection's method, which the transaction catches"() {
    const queue = new SharedPriorityQueue<number>();
    // V8 needs much stack to compile a function, and only a second put calls those that come after its first write.
    const bodies = [
      () => atomically(() => putAtTheEnd(queue)),
      () => atomically(() => beforeCommit(() => void putAtTheEnd(queue))),
      () => atomically(async () => (await null, putAtTheEnd(queue))),
    ];
    for (const body of bodies) {
      atomically(() => queue.put(1, 1));
      const before = queue.size;
      const puts = await Promise.resolve()
        .then((): unknown => body())
        .then(
          () => 1,
          (error) => (assert.ok(error instanceof RangeError), 0),
        );
      same([queue.size, [...queue].length], [before + puts, before + puts]);
    }
  },

  "a stack overflow in the body, irrevocable or not"() {
    expectOverflow(descendWriting, "rolled back");
    expectOverflow(() => irrevocable(descendWriting), "rolled back");
    expectOverflow(() => openNested(descendWriting), "rolled back");
  },

  "in beforeCommit"() {
    expectOverflow(() => beforeCommit(descend), "rolled back");
    expectOverflow(() => beforeCommit(descendWriting), "rolled back");
  },

  "in onCommit, which comes too late to undo anything but its own transactions"() {
    expectOverflow(() => onCommit(descendWriting), "committed");
  },

  "in onAbort, of a nested transaction too"() {
    // The handler's error becomes a warning, since another is on its way.
    process.removeAllListeners("warning");
    const fail = (): void => {
      atomic {
        irrevocable(() => {});
        onAbort(descendWriting);
        throw new Error("The first error");
      }
    };
    expectOverflow(fail, "rolled back", false);
  },

  async "a ticket that nobody uses holds up no transaction for long"() {
    abandonTicket();
    atomically(() => world.accounts[0]++);
    abandonTicket();
    await atomically(async () => (await null, world.accounts[0]--));
    audit(stage);
  },

  async "long transactions finish beside a stream of short ones, which go on too"() {
    const orders = { stage, signals: makeSignals(), workload: "transfer" } as const;
    const worker = play("bystander", orders);
    await once(worker, "message");
    worker.postMessage({ signals: orders.signals, workload: orders.workload });
    await eventually("the stream has begun", () => world.commits[Lane.Bystander] > 0);

    // Each conflicts with every short one, and lasts for as long as thousands of them.
    const now = pure(() => performance.now());
    const dawdle = (): void => {
      for (const end = now() + 3; now() < end;);
    };
    // Back to back, so the short ones get in only if they are let in.
    let longOnes = 0;
    for (let turns = 0, seen = world.commits[Lane.Bystander]; turns < 5; longOnes++) {
      assert.ok(longOnes < 500, "The short transactions starve");
      let latest = seen;
      step(stage, "sweep", Lane.Parent, () => ((latest = world.commits[Lane.Bystander]), dawdle()));
      if (latest > seen) turns++;
      seen = latest;
    }
    raise(orders.signals, Signal.Release);
    await once(worker, "message");
    await worker.terminate();
    audit(stage);
  },
});
