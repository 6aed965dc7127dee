// Timers and `performance.now` on simulated time.
import { syncBuiltinESMExports } from "node:module";
import promises from "node:timers/promises";
import { promisify } from "node:util";
import { mark } from "../../marks.js";
import { type Event, events } from "./events.js";
import { current, type Turns } from "./turns.js";

const real = {
  setTimeout,
  setInterval,
  clearTimeout,
  sleep: promises.setTimeout,
  timeoutSignal: AbortSignal.timeout.bind(AbortSignal),
  now: performance.now.bind(performance),
};

/** The runtime takes a time of 0 for none. */
const START_MS = 1000;
/** A timer this long is there only to keep its thread alive. */
const FOR_EVER_MS = 2 ** 30;
/** A thread that reads the clock this often in one step is waiting for it. */
const READINGS_PER_MS = 100;

type Callback = (...args: unknown[]) => void;

class Timer implements Event {
  due = 0;
  readonly #ms: number;
  #real: NodeJS.Timeout | undefined;

  constructor(
    private readonly turns: Turns,
    private readonly callback: () => void,
    ms: unknown,
    private readonly repeats: boolean,
  ) {
    this.#ms = Math.max(Math.ceil(Number(ms)) || 1, 1);
    this.refresh();
  }

  fire(): void {
    if (this.repeats) this.refresh();
    this.callback();
  }

  refresh(): this {
    this.due = this.#ms >= FOR_EVER_MS ? Infinity : this.turns.now + this.#ms;
    if (this.#real !== undefined) this.#real.refresh();
    else if (this.turns === current.turns) events.add(this);
    return this;
  }

  close(): this {
    events.delete(this);
    real.clearTimeout(this.#real);
    return this;
  }

  /** Nothing waits for such a timer, and it may well outlast the run. So it goes by real time. */
  unref(): this {
    if (events.delete(this)) this.#real = (this.repeats ? real.setInterval : real.setTimeout)(this.callback, this.#ms);
    this.#real?.unref();
    return this;
  }

  ref(): this {
    this.#real?.ref();
    return this;
  }

  hasRef(): boolean {
    return this.#real?.hasRef() ?? true;
  }
}

const starting =
  (repeats: boolean) =>
  (callback: Callback, ms?: number, ...args: unknown[]): unknown =>
    current.turns === undefined || typeof callback !== "function"
      ? (repeats ? real.setInterval : real.setTimeout)(callback, ms, ...args)
      : new Timer(current.turns, () => callback(...args), ms, repeats);

const clear = (timer: unknown): void =>
  timer instanceof Timer ? void timer.close() : real.clearTimeout(timer as NodeJS.Timeout);

function sleep(ms?: number, value?: unknown, options: { signal?: AbortSignal } = {}): Promise<unknown> {
  const [{ turns }, { signal }] = [current, options];
  if (turns === undefined || signal?.aborted) return real.sleep(ms, value, options);
  return new Promise((resolve) => {
    const timer = new Timer(turns, () => resolve(value), ms, false);
    // The real one rejects at once, with the error that a caller expects.
    signal?.addEventListener("abort", () => events.delete(timer) && resolve(real.sleep(ms, value, options)));
  });
}

function timeoutSignal(ms: number): AbortSignal {
  if (current.turns === undefined) return real.timeoutSignal(ms);
  const controller = new AbortController();
  const expire = (): void =>
    controller.abort(new DOMException("The operation was aborted due to timeout", "TimeoutError"));
  new Timer(current.turns, expire, ms, false);
  return controller.signal;
}

const spinning = { turns: undefined as Turns | undefined, points: 0, readings: 0, ms: 0 };

function now(): number {
  const { turns } = current;
  if (turns === undefined) return real.now();
  const points = turns.stage.scheduler.script.points;
  if (spinning.turns !== turns) Object.assign(spinning, { turns, readings: 0, ms: 0 });
  if (spinning.points !== points) Object.assign(spinning, { points, readings: 0 });
  if (++spinning.readings % READINGS_PER_MS === 0) spinning.ms++;
  return START_MS + turns.now + spinning.ms;
}

export function simulateTime(): void {
  Object.assign(globalThis, {
    setTimeout: Object.assign(starting(false), { [promisify.custom]: sleep }),
    setInterval: starting(true),
    clearTimeout: clear,
    clearInterval: clear,
  });
  Object.assign(promises, { setTimeout: sleep });
  syncBuiltinESMExports();
  AbortSignal.timeout = timeoutSignal;
  // A transaction may call the real one.
  performance.now = mark(now);
}
