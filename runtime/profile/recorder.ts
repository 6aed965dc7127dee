// Writes the sheet to a file, from any thread.
import { renameSync, writeFileSync } from "node:fs";
import type { Recording } from "../contract/profile.js";
import { Limit, Word } from "../memory/layout.js";
import { Control, Sheet, SIGNALS } from "./sheet.js";

/** All that a thread needs for that. */
export interface Destination {
  readonly path: string;
  readonly sheet: SharedArrayBuffer;
  readonly heap: SharedArrayBuffer;
  readonly startedAt: bigint;
}

/** A thread that is terminated while it saves never lets go. */
const LONGEST_SAVE_MS = 2000;

export class Recorder {
  readonly #sheet: Sheet;

  constructor(private readonly destination: Destination) {
    this.#sheet = new Sheet(destination.sheet);
  }

  /** One thread at a time, or an older recording could replace a newer one. */
  save(): void {
    const { control } = this.#sheet;
    while (Atomics.compareExchange(control, Control.Saving, 0, 1) !== 0) {
      if (Atomics.wait(control, Control.Saving, 1, LONGEST_SAVE_MS) === "timed-out") break;
    }
    try {
      const { path } = this.destination;
      writeFileSync(`${path}.new`, JSON.stringify(this.#record()));
      renameSync(`${path}.new`, path);
    } catch {
      // The program may outlive the command, and so the folder. It must not fail for that.
    } finally {
      Atomics.store(control, Control.Saving, 0);
      Atomics.notify(control, Control.Saving);
    }
  }

  #record(): Recording {
    const sheet = this.#sheet;
    const name = new Int32Array(this.destination.heap, Word.EngineName * 4, Limit.EngineNameLength + 1);
    return {
      pid: process.pid,
      engine: String.fromCharCode(...name.subarray(0, name.indexOf(0))),
      elapsedMs: Number(process.hrtime.bigint() - this.destination.startedAt) / 1e6,
      rows: sheet.rows().map((row) => sheet.read(row)),
      isPartial: sheet.control[Control.IsPartial] !== 0,
      heldSignals: SIGNALS.filter((_, bit) => sheet.control[Control.HeldSignals] & (1 << bit)),
    };
  }
}
