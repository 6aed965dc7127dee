// Reads what the compiler reports.
import plugin from "ts-atomic/transformer";
import ts from "../support/typescript.js";

/** Takes the outcome of a build, and gives a file's errors by its path. Throws on any other output. */
export function errorsByFile({ stdout, stderr }) {
  const errors = stdout
    .split(/^(?=\S)/m)
    .filter(Boolean)
    .map((text) => {
      const [, file, line, code, message] = /^(.+?)\((\d+),\d+\): error (TS\d+): ([^]*)/.exec(text) ?? [];
      if (file === undefined) throw new Error(`The build printed: ${text}`);
      return { file, line: Number(line), code, message: message.trimEnd() };
    });
  if (stderr !== "") throw new Error(`The build printed: ${stderr}`);
  return (path) => errors.filter(({ file }) => path === undefined || file === path);
}

/** What the plugin makes of its entry in tsconfig.json, without the cost of a build. */
export function optionErrors(entry) {
  const program = plugin(ts.createProgram([], {}), undefined, entry, { ts });
  return program.getOptionsDiagnostics().map(({ code, messageText }) => ({ code: `TS${code}`, message: messageText }));
}
