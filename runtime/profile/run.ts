// Books the time and the outcome of each attempt to its block. No millisecond is booked twice.
import { Figure, Loss, type Wait } from "../contract/profile.js";
import { Cause } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import type { AsyncAttempt } from "../tracing.js";
import { type Block, type BlockId, OUTSIDE } from "./blocks.js";
import { now } from "./clock.js";
import type { Finding, Suspension } from "./diagnosis.js";
import { nameOfSpot } from "./shared-names.js";

function figureFor(cause: Cause): Figure {
  if (cause === Cause.Conflict) return Figure.Conflicts;
  if (cause === Cause.Capacity) return Figure.Capacity;
  if (cause === Cause.Retry) return Figure.Retries;
  return cause === Cause.NeedsRoom || cause === Cause.StillNeedsRoom ? Figure.HeapFull : Figure.Unsupported;
}

function lossFor(block: Block, { reason, rival, data }: Finding, epoch: number): Float64Array {
  if (typeof data !== "object") return block.conflicts(reason, data, rival);
  if (!("region" in data)) {
    const name = nameOfSpot(data);
    // A collection may have put something else there.
    return block.conflicts(reason, Atomics.load(words, Word.Epoch) === epoch ? name : undefined, rival);
  }
  const { byteLength } = data.region.buffer;
  const loss = block.conflicts(reason, `a SharedArrayBuffer of ${byteLength} bytes`, rival);
  loss[Loss.Start] = loss[Loss.End] === 0 ? data.at : Math.min(loss[Loss.Start], data.at);
  loss[Loss.End] = Math.max(loss[Loss.End], Math.min(data.at + 4, byteLength));
  return loss;
}

/** One transaction, from attempt to attempt. */
export class Run {
  block: Block = OUTSIDE;
  /** False for a nested scope that has no name, and whose block is then that of the scope around it. */
  isOwn = true;
  /** The time up to which it has been booked. */
  since = 0;
  finding: Finding | undefined;
  /** `Word.Epoch` as that was found. */
  epoch = 0;
  attempt: AsyncAttempt | undefined;
  suspension: Suspension | undefined;
  /** How its last attempt was lost. */
  #isAsleep = false;
  #loss: Float64Array | undefined;

  /** Books the time since the last call, and returns it. */
  book(figure: Figure): number {
    const time = now();
    const ms = Math.max(time - this.since, 0);
    this.block.figures[figure] += ms;
    this.since = time;
    return ms;
  }

  /** Returns the time that it has booked. */
  abandon(cause: Cause): number {
    const { block, finding } = this;
    const ms = this.book(Figure.WastedMs);
    block.figures[finding === undefined ? figureFor(cause) : Figure.Conflicts]++;
    this.#isAsleep = cause === Cause.Retry;
    this.#loss = finding && lossFor(block, finding, this.epoch);
    this.finding = undefined;
    if (this.#loss === undefined) return ms;
    this.#loss[Loss.Times]++;
    this.#loss[Loss.Ms] += ms;
    // Finding the name was the profiler's own work.
    this.since = now();
    return ms;
  }

  /** For the time between two attempts. */
  bookPause(): void {
    const loss = this.#loss;
    const ms = this.book(this.#isAsleep ? Figure.AsleepMs : Figure.WastedMs);
    if (loss !== undefined) loss[Loss.Ms] += ms;
  }

  bookWait(wait: Wait, rival: BlockId, ms: number): void {
    this.block.figures[Figure.WaitingMs] += ms;
    this.block.addWait(wait, rival, ms);
  }
}
