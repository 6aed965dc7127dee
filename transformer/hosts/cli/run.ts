// The program gets a process of its own, so that it is Node's main module and its workers inherit the loader.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { loaderUrl } from "../loader/settings.js";
import { Mistake } from "../mistakes.js";
import { canonical } from "../paths.js";
import type { Session } from "../profile/session.js";
import { type ProjectFlags, sourceNamed } from "./conventions.js";

export interface RunFlags extends ProjectFlags {
  readonly profile?: boolean;
  readonly report?: string;
}

const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Resolves to the exit code, which for a signal is what a shell would report. */
async function runNode(args: readonly string[], session: Session | undefined): Promise<number> {
  const child = spawn(process.execPath, args, { stdio: "inherit", env: session?.environment });
  const forward = (signal: NodeJS.Signals): void => {
    // A terminal sends Ctrl-C to both processes, and many programs take a second one to mean "now".
    if (signal !== "SIGINT" || !isatty(0)) child.kill(signal);
    session?.enforce(signal, child);
  };
  for (const signal of FORWARDED) process.on(signal, forward);
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  for (const signal of FORWARDED) process.off(signal, forward);
  return code ?? 128 + constants.signals[session?.endedBy ?? signal];
}

export async function runCommand(given: string, args: readonly string[], flags: RunFlags): Promise<void> {
  const { project, profile, report } = flags;
  if (process.versions.bun ?? process.versions.deno) {
    throw new Mistake("ts-atomic run needs Node. For Bun or Deno, run the output of ts-atomic build.");
  }
  const file = sourceNamed(given);
  const session = profile
    ? new (await import("../profile/session.js")).Session([given, ...args].join(" "), report)
    : undefined;
  const loader = loaderUrl({ files: [file], tsconfig: project && canonical(project), options: session && { profile } });
  process.exitCode = await runNode(["--import", loader, file, ...args], session);
  session?.finish();
}
