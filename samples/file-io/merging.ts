import { onAbort, retry, shared, SharedCounter } from "ts-atomic";
import { Input, type Output } from "./files.js";
import "./files.js";

@shared
export class Progress {
  /** The number of the line that is due. None is, until it is set to 1. */
  due = 0;
  readonly restarts = new SharedCounter();
}

/** Copies numbered lines, each when its turn comes. Returns how many reads that took. */
export function copyInTurn(path: string, output: Output, progress: Progress): number {
  const input = new Input(path);
  for (;;) {
    atomic {
      onAbort(() => progress.restarts.add());
      const line = input.readLine();
      if (line === undefined) break;
      output.writeLine(line);
      // The line has been read and written by now, and a restart takes back both.
      if (parseInt(line) !== progress.due) retry();
      progress.due++;
    }
  }
  return input.close();
}
