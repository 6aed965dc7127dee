// Finding and reading tsconfig.json.
import { statSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";
import { Mistake } from "../mistakes.js";
import { canonical, nearest } from "../paths.js";
import { system } from "./compiler.js";
import { format } from "./errors.js";

export interface Config extends ts.ParsedCommandLine {
  readonly path: string;
}

type Read = (path: string) => string | undefined;

export function readConfig(path: string, readFile: Read = system.readFile): Config {
  const host: ts.ParseConfigFileHost = {
    ...system,
    readFile,
    onUnRecoverableConfigFileDiagnostic(diagnostic) {
      throw new Mistake(format([diagnostic]));
    },
  };
  return { ...(ts.getParsedCommandLineOfConfigFile(path, undefined, host) as ts.ParsedCommandLine), path };
}

/** `given` is a config or its folder. Without it, the search goes up from the working folder. */
export function locateConfig(given: string | undefined): string {
  if (given === undefined) {
    const found = nearest("tsconfig.json", process.cwd());
    if (found !== undefined) return found;
    throw new Mistake(`There is no tsconfig.json in ${process.cwd()} or above it. Run "ts-atomic init" to make one.`);
  }
  const isFolder = statSync(given, { throwIfNoEntry: false })?.isDirectory();
  const path = canonical(isFolder ? `${given}/tsconfig.json` : given);
  if (system.fileExists(path)) return path;
  throw new Mistake(`${path} does not exist. Name a tsconfig file, or the folder of one.`);
}

/** A config and all that it refers to, at any depth. */
export function familyOf(path: string, readFile?: Read): Config[] {
  const paths = new Set([path]);
  const family: Config[] = [];
  for (const one of paths) {
    const config = readConfig(one, readFile);
    family.push(config);
    for (const reference of config.projectReferences ?? []) paths.add(ts.resolveProjectReferencePath(reference));
  }
  return family;
}

/** A config may only list others, as those of Vite's templates do. A file that none includes goes with the largest. */
export function configFor(file: string, path: string, readFile?: Read): Config {
  const family = familyOf(path, readFile);
  const isNear = (config: Config): boolean => file.startsWith(`${posix.dirname(config.path)}/`);
  const size = (config: Config): number => (isNear(config) ? config.fileNames.length : -1);
  return family.find(({ fileNames }) => fileNames.includes(file)) ?? family.toSorted((a, b) => size(b) - size(a))[0];
}
