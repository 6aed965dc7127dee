import { relative } from "node:path";
import ts from "typescript";
import { print } from "../mistakes.js";
import { build, check, type Reporter, watch } from "../standalone/builds.js";
import { locateConfig, readConfig } from "../standalone/configs.js";
import { format } from "../standalone/errors.js";
import { Exit, type ProjectFlags } from "./conventions.js";

const say = (text: string): void => print(process.stdout, text);

const reporter: Reporter = {
  diagnostic: (diagnostic) => say(format([diagnostic])),
  status: ({ messageText }) =>
    say(`[${new Date().toLocaleTimeString()}] ${ts.flattenDiagnosticMessageText(messageText, "\n")}\n`),
  explanation: say,
};

function counting(work: (reporter: Reporter) => void): void {
  let errors = 0;
  work({
    ...reporter,
    diagnostic(diagnostic) {
      if (diagnostic.category === ts.DiagnosticCategory.Error) errors++;
      reporter.diagnostic(diagnostic);
    },
  });
  if (errors === 0) return;
  say(`Found ${errors} ${errors === 1 ? "error" : "errors"}.\n`);
  process.exitCode = Exit.Errors;
}

export function buildCommand(flags: ProjectFlags & { watch?: boolean }): void {
  const config = readConfig(locateConfig(flags.project));
  if (config.options.noEmit) say(`${relative(".", config.path)} sets noEmit, so nothing is written.\n`);
  if (flags.watch) watch(config, reporter);
  else counting((counted) => build(config, counted));
}

export function checkCommand(flags: ProjectFlags): void {
  counting((counted) => check(readConfig(locateConfig(flags.project)), counted));
}
