#!/usr/bin/env node
// The `ts-atomic` command. Each subcommand loads only what it needs, since the compiler takes half a second.
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { Mistake, print } from "../mistakes.js";
import { Exit, type ProjectFlags } from "./conventions.js";
import type { RunFlags } from "./run.js";

const { version } = createRequire(import.meta.url)("ts-atomic/package.json") as { version: string };

const project = (): Option =>
  new Option("-p, --project <path>", "the tsconfig file, or its folder (default: the nearest tsconfig.json)");

const program = new Command("ts-atomic")
  .description("Compiles and runs TypeScript with atomic blocks.")
  .version(version, "-v, --version")
  .showHelpAfterError('Run "ts-atomic --help" for the commands and their options.')
  .enablePositionalOptions()
  .exitOverride()
  .addHelpText("after", "\nExit codes: 0 for success, 1 for errors in the project, 2 for a wrong command line.");

program
  .command("build")
  .description("check the project and write its JavaScript, as tsc does")
  .addOption(project())
  .option("-w, --watch", "build again whenever a file changes")
  .action(async (flags: ProjectFlags & { watch?: boolean }) => (await import("./build.js")).buildCommand(flags));

program
  .command("check")
  .description("report errors in types and transactions, and write nothing")
  .addOption(project())
  .action(async (flags: ProjectFlags) => (await import("./build.js")).checkCommand(flags));

program
  .command("run")
  .description("run a file, without checking its types; the exit code is the program's")
  .argument("<file>", "a TypeScript file")
  .argument("[arguments...]", "passed to the program")
  .addOption(project())
  .option("--profile", "then show where its transactions lose time, and write a report")
  .addOption(
    new Option("--report <file>", "profile, and write the report there (default: ts-atomic-profile.html)").implies({
      profile: true,
    }),
  )
  .passThroughOptions()
  .action(async (file: string, args: string[], flags: RunFlags) =>
    (await import("./run.js")).runCommand(file, args, flags),
  );

program
  .command("explain")
  .description("list each access in a file's transactions as kept or elided, with the reason")
  .argument("<file>", "a TypeScript file")
  .addOption(project())
  .action(async (file: string, flags: ProjectFlags) => (await import("./explain.js")).explainCommand(file, flags));

program
  .command("init")
  .description("add ts-atomic to tsconfig.json, or make one")
  .addOption(project())
  .action(async (flags: ProjectFlags) => (await import("./init.js")).initCommand(flags));

// A reader such as `head` may have heard enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Exit.Success : Exit.Usage;
  } else if (error instanceof Mistake) {
    print(process.stderr, `${error.message.trimEnd()}\n`);
    process.exitCode = Exit.Errors;
  } else {
    throw error;
  }
}
