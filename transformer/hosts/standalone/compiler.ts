// The TypeScript that ts-morph brings. With it a host needs neither ts-patch nor an installed compiler of any version.
import { Project, ts as bundled } from "ts-morph";
import type TypeScript from "typescript";
import { useTypeScript } from "../typescript.js";

const ts = bundled as unknown as typeof TypeScript;
useTypeScript(ts);

/** ts-morph keeps TypeScript's library files in memory, under this name. */
export const LIBRARY_FOLDER = "/node_modules/typescript/lib";

const library = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();

export const isLibraryFile = (path: string): boolean => path.startsWith(`${LIBRARY_FOLDER}/lib.`);

/** The disk, with those files on it. */
export const system: TypeScript.System = {
  ...ts.sys,
  getExecutingFilePath: () => `${LIBRARY_FOLDER}/typescript.js`,
  readFile: (path) => (isLibraryFile(path) ? library : ts.sys).readFile(path),
  fileExists: (path) => (isLibraryFile(path) ? library : ts.sys).fileExists(path),
};
