// Makes each call of `Atomics` on a program's own buffer a step, and simulates its waits and those of `retry`.
import { tx } from "../../descriptor.js";
import { words } from "../../memory/heap.js";
import { Slot, Word } from "../../memory/layout.js";
import { Action } from "../board.js";
import { isRuntime } from "../frames.js";
import { scramble } from "../scheduler/schedule.js";
import { callersOf } from "./callers.js";
import { events } from "./events.js";
import { sleepInRetry, wakeSleepers } from "./transactions.js";
import { current, type Turns } from "./turns.js";

type Operation = (array: Int32Array, index: number, ...rest: number[]) => unknown;
type Simulation = (turns: Turns, array: Int32Array, index: number, ...rest: number[]) => unknown;

const ACCESSES = ["add", "and", "compareExchange", "exchange", "load", "or", "store", "sub", "xor"];
const real = Object.fromEntries(
  [...ACCESSES, "wait", "waitAsync", "notify"].map((name) => [name, Reflect.get(Atomics, name) as Operation]),
);

/** Those of the current run, in the same order in every thread. */
export const known = { buffers: [] as readonly ArrayBufferLike[] };

/** The runtime's other waits are for threads outside the run, since none inside it stops while it holds anything. */
const isWakeWord = (index: number): boolean =>
  index >= Word.Slots && index < Word.Committing && (index - Word.Slots) % Slot.Size === Slot.Wake;

/** Buffers that were not among the arguments cannot be told apart. */
function placeOf(array: Int32Array, index: number): number {
  const buffer = array === words ? -2 : known.buffers.indexOf(array.buffer);
  return scramble(scramble(buffer) + array.byteOffset + index * array.BYTES_PER_ELEMENT) >>> 1;
}

const deadline = (turns: Turns, ms: number | undefined): number =>
  Number.isNaN(Number(ms)) ? Infinity : turns.now + Math.ceil(Number(ms));

const wait: Simulation = (turns, array, index, value, ms) => {
  const atOnce = real.wait(array, index, value, 0);
  if (atOnce === "not-equal" || ms <= 0) return atOnce;
  if (array === words) return sleepInRetry(turns, index, deadline(turns, ms)) ? "ok" : "timed-out";
  turns.log(Action.Wait);
  return turns.wait(placeOf(array, index), deadline(turns, ms)) ? "ok" : "timed-out";
};

/** The runtime listens for commits until it hears of one, whichever run that is in. */
const listeners = new Set<(result: string) => void>();

export function dismissListeners(): void {
  for (const resolve of listeners) resolve("ok");
  listeners.clear();
}

const waitAsync: Simulation = (turns, array, index, expected, ms) => {
  const atOnce = real.waitAsync(array, index, expected, 0) as { value: unknown };
  if (atOnce.value === "not-equal" || ms <= 0) return atOnce;
  const own = turns.stage.board.addWait(turns.stage.thread, placeOf(array, index));
  const value = new Promise<string>((resolve) => {
    if (array === words) listeners.add(resolve);
    events.add({
      due: deadline(turns, ms),
      wait: own,
      fire: (wasNotified) => resolve(wasNotified ? "ok" : "timed-out"),
    });
  });
  return { async: true, value };
};

const notify: Simulation = (turns, array, index, most = Infinity) => {
  // Handlers and open transactions commit writes that the end of an attempt does not show.
  if (array === words) wakeSleepers(turns);
  const woken = turns.notify(placeOf(array, index), most);
  return woken + (real.notify(array, index, most - woken) as number);
};

const SIMULATIONS: Record<string, Simulation | undefined> = { wait, waitAsync, notify };

function replacementFor(name: string): Operation {
  const [operation, simulation] = [real[name], SIMULATIONS[name]];
  return function replacement(array, index, a, b) {
    const { turns } = current;
    if (turns === undefined) return operation(array, index, a, b);
    if (array === words) {
      return simulation && isWakeWord(index) ? simulation(turns, array, index, a, b) : operation(array, index, a, b);
    }
    if (!(array?.buffer instanceof SharedArrayBuffer) || isRuntime(callersOf(replacement, 1)[0]?.file ?? "")) {
      return operation(array, index, a, b);
    }
    // Inside a transaction the thread may hold the lock, so it keeps its turn.
    if (tx.depth !== 0)
      return name === "wait" || !simulation ? operation(array, index, a, b) : simulation(turns, array, index, a, b);
    if (!turns.isBetweenAttempts) turns.step();
    const before = array[index];
    const result = simulation ? simulation(turns, array, index, a, b) : operation(array, index, a, b);
    turns.saw(`${placeOf(array, index)}=${before}`, !simulation && array[index] !== before);
    return result;
  };
}

export function scheduleAtomics(): void {
  for (const name of Object.keys(real)) Reflect.set(Atomics, name, replacementFor(name));
}
