// The workers of one exploration, and one run on them.
import { clearInterval, setInterval } from "node:timers";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { AtomicError } from "../errors.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { discard, pack } from "../threads/packing.js";
import { failure, failureToSend, type Outcome } from "../threads/protocol.js";
import { Board } from "./board.js";
import { buffersIn } from "./buffers.js";
import { withoutCollections } from "./garbage.js";
import type { Limits } from "./options.js";
import { type Export, type Message, type Output, type Part, type Position, type Seat, SEAT } from "./protocol.js";
import type { Odds, Schedule } from "./scheduler/schedule.js";
import { Scheduler } from "./scheduler/scheduler.js";

const WATCH_MS = 100;

export interface Task extends Export {
  readonly args: readonly unknown[];
}

/** How a thread's part in a run ended. */
export type Last = Exclude<Message, { kind: "position" | "output" }> | { readonly kind: "stuck" };

const hasReturned = (last: Last): boolean => last.kind === "ended" && "returned" in last.outcome;

interface Member {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly positions: Position[];
}

export class Crew {
  readonly #buffers = { scheduler: Scheduler.createBuffer(), board: Board.createBuffer() };
  readonly scheduler = new Scheduler(this.#buffers.scheduler);
  readonly board = new Board(this.#buffers.board);
  readonly #members: Member[] = [];
  readonly #output: Output[] = [];
  #lasts = new Map<number, Last>();
  #onLast = (): void => {};

  constructor(private readonly limits: Limits) {}

  positionOf(thread: number, number: number): Position | undefined {
    return this.#members[thread].positions[number];
  }

  #hire(thread: number): Member {
    const { port1: port, port2 } = new MessageChannel();
    const seat: Seat = { ...this.#buffers, thread, port: port2, maxSteps: this.limits.maxSteps };
    const options = { workerData: { [SEAT]: seat }, transferList: [port2] };
    const worker = new Worker(new URL("./testing-worker.js", import.meta.url), options);
    const positions: Position[] = [];
    const receive = (message: Message): void => {
      if (message.kind === "position") positions.push(message.position);
      else if (message.kind === "output") this.#output.push(message);
      else this.#hear(thread, message);
    };
    const die = (error: unknown): void => {
      for (let late; (late = receiveMessageOnPort(port)) !== undefined;) receive(late.message as Message);
      this.#hear(thread, { kind: "ended", outcome: failure(error), hasShared: false });
    };
    port.on("message", receive);
    worker.on("error", die);
    worker.on("exit", (code) => die(new AtomicError("TERMINATED", `The worker ended, with code ${code}.`)));
    return { worker, port, positions };
  }

  #send(thread: number, part: Part): void {
    try {
      (this.#members[thread] ??= this.#hire(thread)).port.postMessage(part);
    } catch (cause) {
      throw failureToSend(cause, `thread(${part.name})`);
    }
  }

  /** Calls back if the run makes no progress. It counts ticks, so that a process that was held up is not blamed. */
  #watch(threads: number, onStall: () => void): NodeJS.Timeout {
    let [seen, idleMs] = [-1, 0];
    return setInterval(() => {
      const progress = this.board.ready + this.board.steps + this.scheduler.script.points;
      [seen, idleMs] = [progress, progress === seen ? idleMs + WATCH_MS : 0];
      if (idleMs >= (this.board.ready < threads ? words[Word.StallMs] : this.limits.stepTimeoutMs)) onStall();
    }, WATCH_MS);
  }

  /** A thread that has returned may still fail, by something that it left running. */
  #hear(thread: number, last: Last): void {
    const earlier = this.#lasts.get(thread);
    if (earlier === undefined || hasReturned(earlier)) this.#lasts.set(thread, last);
    if (!hasReturned(last)) this.scheduler.halt();
    this.#onLast();
  }

  async #lastWords(tasks: readonly Task[]): Promise<Last[]> {
    const watch = this.#watch(tasks.length, () => {
      const hasBegun = this.board.ready === tasks.length;
      this.#hear(this.board.running, hasBegun ? { kind: "stuck" } : { kind: "refused", outcome: slowLoad(tasks) });
    });
    await new Promise<void>((resolve) => {
      this.#onLast = (): void => {
        const isRefused = [...this.#lasts.values()].some(({ kind }) => kind === "refused");
        if (isRefused || tasks.every((_, thread) => this.#lasts.has(thread))) resolve();
      };
      for (const [thread, last] of this.#lasts) this.#hear(thread, last);
    });
    clearInterval(watch);
    const lasts = tasks.map((_, thread): Last => this.#lasts.get(thread) ?? { kind: "halted", isTooLong: false });
    this.#lasts = new Map();
    // One that is stuck may have the lock, which whatever comes next will need.
    if (!lasts.every(hasReturned)) await this.dismiss();
    return lasts;
  }

  /** Unless every thread returns, the crew is of no more use. */
  async run(tasks: readonly Task[], plan: Schedule | Odds): Promise<Last[]> {
    const buffers = buffersIn(tasks.map(({ args }) => args));
    const parts = tasks.map((task) => ({ ...task, args: pack(task.args), buffers, threads: tasks.length }));
    this.scheduler.prepare(tasks.length, plan);
    this.board.clear();
    try {
      return await withoutCollections(() => {
        parts.forEach((part, thread) => this.#send(thread, part));
        return this.#lastWords(tasks);
      });
    } finally {
      for (const { args } of parts) discard(args);
      const output = this.#output.splice(0).sort((a, b) => a.order - b.order);
      for (const { stream, chunk } of output) process[stream].write(chunk);
    }
  }

  /** A thread waits for its turn only where it holds nothing, and the runtime clears up after one that is stuck. */
  async dismiss(): Promise<void> {
    await Promise.all(this.#members.map(({ worker }) => worker.terminate()));
    for (const { port } of this.#members) port.close();
  }
}

const slowLoad = (tasks: readonly Task[]): Outcome =>
  failure(
    new AtomicError(
      "BAD_SPAWN",
      `A worker did not finish loading ${[...new Set(tasks.map(({ module }) => module))].join(" or ")} within ` +
        "stallMs. Move the functions to a module that waits for nothing as it loads.",
    ),
  );
