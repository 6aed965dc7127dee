// What the soaks of real workers have in common.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

/** A batch takes seconds. Silence for this long is a hang. */
const SILENCE_MS = 180_000;

/** Small, so that the collector runs often and a leak soon fills the heap. */
export const HEAP_MEGABYTES = "4";

export const kilobytes = (bytes) => `${Math.round(bytes / 1024)} KB`;
export const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`;

/** Runs a program that prints a line of JSON for each batch, and rejects unless it succeeds. */
export async function runBatches(project, program, { engine, args, env }, onBatch) {
  const child = spawn(process.execPath, [`out/${program}.js`, ...args.map(String)], {
    cwd: project.folder,
    env: { ...process.env, TS_ATOMIC_ENGINE: engine, TS_ATOMIC_HEAP_MB: HEAP_MEGABYTES, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const watchdog = setTimeout(() => child.kill("SIGKILL"), SILENCE_MS);
  createInterface(child.stdout).on("line", (line) => {
    watchdog.refresh();
    onBatch(JSON.parse(line));
  });
  const [code, signal] = await once(child, "close");
  clearTimeout(watchdog);
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} under ${engine} ended with ${code ?? signal}`);
}
