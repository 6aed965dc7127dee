// The plugin for ts-patch's `tspc`.
import type TypeScript from "typescript";
import { compile } from "../compile.js";
import { ENTRY_POINTS, readOptions } from "../options.js";
import { useTypeScript } from "./typescript.js";

const SUPPORTED = /^(5\.9|6\.\d+)$/;

/** A TypeScript that `ts-patch install` has patched also calls this plugin in the editor, which has its own. */
const isEditor = (host: object | undefined): boolean =>
  (host as { getSymlinkCache?: unknown } | undefined)?.getSymlinkCache !== undefined;

export default function transformProgram(
  program: TypeScript.Program,
  host: TypeScript.CompilerHost | undefined,
  config: object,
  extras: { ts: typeof TypeScript },
): TypeScript.Program {
  // Without `transformProgram`, ts-patch calls a plugin with its options second, and too late to parse anything.
  if (extras === undefined) {
    const { problems } = readOptions({ ...host, transform: ENTRY_POINTS.transform });
    throw new Error(problems.map(({ text }) => text).join("\n"));
  }
  if (isEditor(host)) return program;
  if (!SUPPORTED.test(extras.ts.versionMajorMinor)) {
    throw new Error(
      `ts-atomic/transformer works with TypeScript 5.9 and 6, and this is ${extras.ts.version}. ` +
        "Install typescript@6, or build with `npx ts-atomic build`, which brings its own compiler.",
    );
  }
  useTypeScript(extras.ts);
  const compilerHost = host ?? extras.ts.createCompilerHost(program.getCompilerOptions());
  return compile(program, compilerHost, config, (text) => extras.ts.sys.write(text));
}
