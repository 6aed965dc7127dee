// Runs under node:test.
import assert from "node:assert/strict";
import { afterEach, test } from "node:test";
import type { Worker } from "node:worker_threads";
import { type AtomicError, SharedArray, SharedQueue, SharedSet, stats } from "ts-atomic";
import { explore, type ExploreOptions, type Scenario, thread } from "ts-atomic/testing";
import { passedOn } from "./passed-on.js";
import anonymous, * as subjects from "./subjects.js";

const { bump, bumpLoosely, Cell } = subjects;
type Cell = subjects.Cell;

const workers = new Set<Worker>();
process.on("worker", (worker) => workers.add(worker.once("exit", () => workers.delete(worker))));
afterEach(() => assert.equal(workers.size, 0));

async function failureOf(scenario: Scenario, options?: ExploreOptions, code = "SCHEDULE_FAILED"): Promise<AtomicError> {
  const error = (await explore(scenario, options).catch((error: unknown) => error)) as AtomicError;
  assert.equal(error.code, code, error.message ?? "It passed");
  return error;
}

const messageOf = async (...args: Parameters<typeof failureOf>): Promise<string> => (await failureOf(...args)).message;
const stepsIn = (message: string): string[] =>
  message.match(/^ {2}thread.*/gm)?.map((line) => line.replace(/ +/g, " ").trim()) ?? [];
const newView = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

const onOneCell =
  (first: (cell: Cell) => unknown, second = first, expected?: number): Scenario =>
  async (run) => {
    const cell = new Cell();
    await run(thread(first, cell), thread(second, cell));
    if (expected !== undefined) assert.equal(cell.value, expected);
  };

async function ordersOf(letters: string, times: number, options: ExploreOptions): Promise<[string[], boolean]> {
  const orders: string[] = [];
  const { schedules, exhaustive } = await explore(async (run) => {
    const log = new SharedArray<string>();
    await run(...[...letters].map((letter) => thread(subjects.append, log, letter, times)));
    orders.push([...log].join(""));
  }, options);
  assert.equal(schedules, orders.length);
  return [orders, exhaustive];
}

test("every interleaving is run exactly once", async () => {
  const [orders, exhaustive] = await ordersOf("abc", 2, { preemptions: Infinity });
  // 6! / (2! 2! 2!)
  assert.deepEqual([orders.length, new Set(orders).size, exhaustive], [90, 90, true]);
});

test("the bound on preemptions holds", async () => {
  const [orders] = await ordersOf("ab", 2, { preemptions: 1 });
  assert.deepEqual(orders.sort(), ["aabb", "abba", "baab", "bbaa"]);
});

test("a search that is cut short says so", async () => {
  const [orders, exhaustive] = await ordersOf("ab", 2, { maxSchedules: 5 });
  assert.deepEqual([orders.length, exhaustive], [5, false]);
});

test("a seed always draws the same schedules", async () => {
  const [orders, exhaustive] = await ordersOf("ab", 2, { seed: 7, runs: 60 });
  assert.deepEqual([new Set(orders).size, exhaustive], [6, false]);
  assert.deepEqual((await ordersOf("ab", 2, { seed: 7, runs: 60 }))[0], orders);
});

test("a lost update is shown in the source, and its last line replays it", async () => {
  const scenario = onOneCell(bumpLoosely, bumpLoosely, 2);
  const { message, cause } = await failureOf(scenario, { seed: 1 });
  assert.ok(cause instanceof assert.AssertionError);
  assert.match(stepsIn(message)[0], /^thread \d \(bumpLoosely\) src\/subjects.ts:27:\d+ cell.value \+= 1;$/);
  const [, variable, replay] = /TS_ATOMIC_REPLAY=(\S+) .* replay: "(.+)" }$/.exec(message) ?? [];
  const replayed = await messageOf(scenario, { replay });
  assert.match(replayed, /^Schedule 1 /m);
  assert.deepEqual(stepsIn(replayed), stepsIn(message));

  process.env.TS_ATOMIC_REPLAY = variable;
  try {
    assert.equal(await messageOf(scenario), replayed);
    assert.deepEqual(await explore(onOneCell(bump, bump, 2)), { schedules: 2, exhaustive: true });
  } finally {
    delete process.env.TS_ATOMIC_REPLAY;
  }
  assert.match(await messageOf(onOneCell(bump), { replay }, "NOT_EXPLORED"), /could not follow/);
});

test("an exception in a thread is a failure, even if the scenario catches it", async () => {
  const { message, cause } = await failureOf((run) => Promise.allSettled([onOneCell(subjects.insist, bump)(run)]));
  assert.ok(cause instanceof RangeError);
  assert.match(message, /^An exception left thread 1 \(insist\): RangeError: someone came first/);
  assert.match(stepsIn(message).at(-1) ?? "", /subjects.ts:37:\d+ throws: if \(cell.value/);
  assert.match(await messageOf(onOneCell(bump, subjects.exit)), /thread 2 \(exit\).* code 3/);
});

test("a deadlock says where each thread waits", async () => {
  const message = await messageOf(async (run) => {
    const [a, b] = [new Cell(), new Cell()];
    await run(thread(subjects.lockBoth, a, b), thread(subjects.lockBoth, b, a));
  });
  assert.match(
    message,
    /^Deadlock.*(\n {2}thread \d \(lockBoth\) waits in retry\(\) at src\/subjects.ts:41:3 \(from .*:49:3\)){2}\n/,
  );
});

test("the schedules of a retry do not depend on where keys fall in a hash table", async () => {
  const scenario: Scenario = (run) => {
    const set = new SharedSet<string>();
    return run(thread(subjects.awaitKey, set, "d"), thread(subjects.addKeys, set, "abcd"));
  };
  assert.deepEqual(await explore(scenario), { schedules: 11, exhaustive: true });
});

test("timeouts run on simulated time, and may come first", async () => {
  const outcomes = new Set<number | string>();
  await explore(async (run) => {
    const queue = new SharedQueue<number>();
    const [taken] = await run(thread(subjects.takeWithin, queue, 3_600_000), thread(subjects.produce, queue, 1));
    outcomes.add(taken);
  });
  assert.deepEqual(outcomes, new Set([0, "gave up after 3600000"]));
});

test("a polling loop lets others run, and one that nobody ends is a failure", async () => {
  assert.ok((await explore(onOneCell(subjects.pollOwnTimer, bump), { preemptions: 1 })).exhaustive);
  const message = await messageOf(onOneCell(subjects.poll), { maxSteps: 100 });
  assert.match(message, /^The threads did not end in 100 steps[^]*is still running at src[^]*… 40 more …/);
});

test("a step that never ends is a failure, and its writes are undone", async () => {
  const cell = new Cell();
  const scenario: Scenario = (run) => run(thread(subjects.spinInBlock, cell), thread(bump, cell));
  assert.match(await messageOf(scenario, { stepTimeoutMs: 200 }), /^A step of thread 1 \(spinInBlock\) did not end/);
  assert.equal(bump(cell), 1);
});

test("garbage is collected between schedules", async () => {
  await explore(onOneCell(subjects.litter, subjects.litter, 2), { runs: 60 });
  assert.ok(stats().heapBytes < 80 * 2 ** 20, `${stats().heapBytes} bytes`);
});

test("calls of Atomics are steps, and their waits are simulated", async () => {
  const adding =
    (add: (...views: Int32Array[]) => void): Scenario =>
    async (run) => {
      const views = [newView(), newView()];
      await run(thread(add, ...views), thread(add, ...views));
      assert.equal(views[0][0] + views[1][0], 2);
    };
  await failureOf(adding(subjects.addLoosely));
  assert.ok((await explore(adding(subjects.addUnderMutex))).schedules > 10);
  assert.equal((await explore(adding(subjects.addInBlock))).schedules, 2);
  // The same offset of another buffer is another place.
  const message = await messageOf((run) =>
    run(thread(subjects.waitAt, newView()), thread(subjects.notifyAt, newView())),
  );
  assert.match(message, /^Deadlock.*\n.*waits in Atomics.wait\(\)[^]*Schedule 1 /);
});

test("async transactions hold across an await, and async functions do not", async () => {
  assert.ok((await explore(onOneCell(subjects.bumpSlowly, subjects.bumpSlowly, 2))).schedules > 2);
  await failureOf(onOneCell(subjects.bumpSlowlyAndLoosely, bump, 2));
});

test("an async retry is woken, times out, or deadlocks", async () => {
  const outcomes = new Set<number | string>();
  await explore(async (run) => {
    const cell = new Cell();
    outcomes.add((await run(thread(subjects.awaitValue, cell, 60_000), thread(bump, cell)))[0]);
  });
  assert.deepEqual(outcomes, new Set([1, "TIMEOUT"]));
  assert.match(await messageOf(onOneCell(subjects.awaitValue)), /^Deadlock.*\n.*awaits after src\/subjects.ts/);
});

test("wrappers, default exports and re-exports are found, and results are typed", async () => {
  const scenario: Scenario = async (run) => {
    const cell = new Cell();
    const calls = [thread(subjects.wrapped, cell), thread(anonymous, cell), thread(passedOn, cell)] as const;
    const [a, b, c, made]: [number, number, number, Cell] = await run(...calls, thread(subjects.makeCell, cell));
    assert.equal(a + b + c + made.value, 10);
    // @ts-expect-error The arguments are checked too.
    thread(bump, "cell");
  };
  await explore(scenario, { runs: 1 });
  assert.match(await messageOf(onOneCell(subjects.wrapped, bump, 0)), /subjects.ts:\d+:14 +export const wrapped/);
});

test("what would explore nothing is refused", async () => {
  const refusal = (scenario: Scenario, code = "NOT_EXPLORED"): Promise<string> => messageOf(scenario, {}, code);
  const plain = { value: 0 };
  assert.match(await refusal(async () => {}), /ran no threads/);
  assert.match(await refusal(async (run) => void onOneCell(bump)(run)), /did not wait/);
  assert.match(await refusal((run) => Promise.all([onOneCell(bump)(run), onOneCell(bump)(run)])), /twice/);
  assert.match(
    await refusal((run) => run(thread(subjects.bumpPlain, plain), thread(subjects.bumpPlain, plain))),
    /No two/,
  );
  assert.match(await refusal((run) => run(thread(bump, new Cell())), "BAD_ARGUMENT"), /2 to 8 threads/);
  assert.match(
    await refusal(
      onOneCell((cell) => bump(cell)),
      "BAD_SPAWN",
    ),
    /no module exports/,
  );
  assert.match(await refusal(onOneCell(subjects.spawnAnother), "BAD_SPAWN"), /started a worker/);
  for (const options of [
    { runs: 0 },
    { preemptions: 1.5 },
    { replay: "x" },
    { seed: 1, preemptions: 1 },
    { bound: 1 },
  ]) {
    await failureOf(onOneCell(bump), options as ExploreOptions, "BAD_ARGUMENT");
  }
  await assert.rejects(explore(onOneCell(bump), { signal: AbortSignal.abort() }), { name: "AbortError" });
});
