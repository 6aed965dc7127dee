// What the subcommands have in common.
import { statSync } from "node:fs";
import { Mistake } from "../mistakes.js";
import { canonical, isTypeScript } from "../paths.js";

export const enum Exit {
  Success,
  Errors,
  Usage,
}

export interface ProjectFlags {
  readonly project?: string;
}

export function sourceNamed(given: string): string {
  if (!statSync(given, { throwIfNoEntry: false })?.isFile()) throw new Mistake(`There is no file ${given}.`);
  if (isTypeScript(given)) return canonical(given);
  throw new Mistake(`${given} is not a TypeScript source. Name a .ts, .tsx, .mts or .cts file.`);
}
