import ts from "typescript";
import { system } from "./compiler.js";

const host: ts.FormatDiagnosticsHost = {
  getCurrentDirectory: () => process.cwd(),
  getCanonicalFileName: (name) => (system.useCaseSensitiveFileNames ? name : name.toLowerCase()),
  getNewLine: () => "\n",
};

/** With code frames, and in colour: whoever prints it knows whether to keep that. */
export const format = (diagnostics: readonly ts.Diagnostic[]): string =>
  diagnostics.map((one) => `${ts.formatDiagnosticsWithColorAndContext([one], host).trimEnd()}\n\n`).join("");
