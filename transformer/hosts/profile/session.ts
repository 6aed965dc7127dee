// One profiled run, seen from the command: the folder that the program saves in, and what becomes of its files.
import type { ChildProcess } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { PROFILE_FOLDER, PROFILE_PARENT, type Recording, SAVE_INTERVAL_MS } from "../../../runtime/contract/profile.js";
import { Mistake, print } from "../mistakes.js";
import { printable } from "./phrases.js";
import { formatReport } from "./report.js";
import { summarize } from "./summary.js";
import { formatTable } from "./table.js";

const GRACE_MS = 5 * SAVE_INTERVAL_MS;

/** Before the program runs, which may take long. */
function checkReport(path: string): void {
  if (!/\.html?$/i.test(path)) throw new Mistake(`The report would overwrite ${path}. Name a file that ends in .html.`);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Mistake(`${path} is a folder. Name a file.`);
  if (statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory()) return;
  throw new Mistake(`There is no folder ${dirname(path)} for the report. Make it, or name another file.`);
}

export class Session {
  /** The signal on whose behalf the program was killed. */
  endedBy: NodeJS.Signals | undefined;
  readonly #folder: string;

  constructor(
    private readonly program: string,
    private readonly report = "ts-atomic-profile.html",
  ) {
    checkReport(report);
    this.#folder = mkdtempSync(join(tmpdir(), "ts-atomic-profile-"));
  }

  get environment(): NodeJS.ProcessEnv {
    return { ...process.env, [PROFILE_FOLDER]: this.#folder, [PROFILE_PARENT]: String(process.pid) };
  }

  #recordings(): Recording[] {
    const names = readdirSync(this.#folder).filter((name) => name.endsWith(".json"));
    return names.map((name) => JSON.parse(readFileSync(join(this.#folder, name), "utf8")) as Recording);
  }

  /** The profiler listens for the signal in order to save. If the main thread is blocked, nobody then acts on it. */
  enforce(signal: NodeJS.Signals, child: ChildProcess): void {
    const check = (): void => {
      const isHeld = this.#recordings().some(
        ({ pid, heldSignals }) => pid === child.pid && heldSignals.includes(signal),
      );
      if (isHeld && child.kill("SIGKILL")) this.endedBy = signal;
    };
    const timer = setTimeout(check, GRACE_MS);
    child.once("exit", () => clearTimeout(timer));
  }

  finish(): void {
    const recordings = this.#recordings();
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
    if (recordings.length === 0)
      return print(process.stderr, "There is no profile: no code that uses ts-atomic ran.\n");
    const summary = summarize(this.program, recordings);
    print(process.stderr, formatTable(summary));
    try {
      writeFileSync(this.report, formatReport(summary));
      print(process.stderr, `\nThe report is in ${printable(resolve(this.report))}\n`);
    } catch (error) {
      print(process.stderr, `\nThe report could not be written: ${printable((error as Error).message)}\n`);
    }
  }
}
