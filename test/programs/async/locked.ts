// Async transactions that lose every attempt but those that hold the heap's lock.
import { atomically, irrevocable, pure, retry, spawn } from "ts-atomic";
import { attempt, attemptsMade, cases, codeOf, gate, note, notes, same, turn, turns } from "./harness.js";
import { oblige, Pair, Signal } from "./hot.js";

const pair = new Pair();
const signals = new Int32Array(new SharedArrayBuffer(8));
const worker = spawn(oblige, pair, signals);

/** Has the worker commit, unless it is locked out. */
const letWorkerCommit = pure((patienceMs: number): void => {
  const asked = Atomics.add(signals, Signal.Asked, 1) + 1;
  Atomics.notify(signals, Signal.Asked);
  for (let done; (done = Atomics.load(signals, Signal.Done)) !== asked;) {
    if (Atomics.wait(signals, Signal.Done, done, patienceMs) === "timed-out") return;
  }
});
letWorkerCommit(Infinity);

function overtaken(): number {
  const { up } = pair;
  letWorkerCommit(100);
  return pair.up - up;
}

/** Loses until it has had a try with the lock. */
function overtakenAtFirst(): void {
  if (attempt() <= 9) overtaken();
}

/** With options, the loop is the runtime's, and no longer one that the compiler has put in the function. */
const WRAPPED = { name: "wrapped" };

await cases({
  async "an await with the lock starts over, and no catch sees that"() {
    await atomically(async () => {
      overtakenAtFirst();
      try {
        await turn();
      } catch (error) {
        note(error);
      }
    });
    same(notes(), []);
  },

  async "so does the await of a nested transaction"() {
    await atomically(async () => {
      overtakenAtFirst();
      await atomically(async () => void (await turn()));
    });
  },

  async "a body with no await ends with the lock"() {
    const box = { n: 0 };
    same(await atomically(async () => (overtakenAtFirst(), ++box.n), WRAPPED), 1);
    same(await atomically(async () => (irrevocable(() => {}), ++box.n), WRAPPED), 2);
    const failing = async () => {
      box.n++;
      irrevocable(() => {});
      throw "failed";
    };
    same([await codeOf(atomically(failing, WRAPPED)), box.n], ["failed", 2]);
  },

  async "a write in another's turn is not lost"() {
    const box = { n: 0 };
    const { passed, open } = gate();
    const holder = atomically(async () => {
      const { n } = box;
      await (n === 0 ? turn() : passed);
      box.n = n + 1;
    });
    box.n = 10;
    await turns();
    const adding = atomically(async () => (await turn(), overtakenAtFirst(), (box.n += 100)), WRAPPED);
    while (attemptsMade() < 9) await turn();
    open();
    await Promise.all([holder, adding]);
    same(box.n, 111);
  },

  async "a waiter that never gets to sleep still times out"() {
    const waiting = atomically(async () => (attempt() > 100 ? "no timeout" : overtaken() < 0 || retry()), {
      timeoutMs: 50,
    });
    same(await codeOf(waiting), "TIMEOUT");
  },
});
pair.isOver = true;
await worker;
