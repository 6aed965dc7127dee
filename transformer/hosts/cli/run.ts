// The program gets a process of its own, so that it is Node's main module and its workers inherit the loader.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { loaderUrl } from "../loader/settings.js";
import { canonical } from "../paths.js";
import { type ProjectFlags, sourceNamed } from "./conventions.js";

export type RunFlags = ProjectFlags;

const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Resolves to the exit code, which for a signal is what a shell would report. */
async function runNode(args: readonly string[]): Promise<number> {
  const child = spawn(process.execPath, args, { stdio: "inherit" });
  // A terminal sends Ctrl-C to both processes, and many programs take a second one to mean "now".
  const forward = (signal: NodeJS.Signals): unknown => (signal === "SIGINT" && isatty(0)) || child.kill(signal);
  for (const signal of FORWARDED) process.on(signal, forward);
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  for (const signal of FORWARDED) process.off(signal, forward);
  return code ?? 128 + constants.signals[signal];
}

export async function runCommand(given: string, args: readonly string[], { project }: RunFlags): Promise<void> {
  const file = sourceNamed(given);
  const loader = loaderUrl({ files: [file], tsconfig: project && canonical(project) });
  process.exitCode = await runNode(["--import", loader, file, ...args]);
}
