// The plugin for ts-patch's `tspc`.
import type TypeScript from "typescript";
import { compile } from "../compile.js";
import { useTypeScript } from "./typescript.js";

export default function transformProgram(
  program: TypeScript.Program,
  host: TypeScript.CompilerHost | undefined,
  config: object,
  extras: { ts: typeof TypeScript },
): TypeScript.Program {
  // Without `transformProgram`, ts-patch calls a plugin with its options second, and too late to parse anything.
  if (extras === undefined) {
    throw new Error(
      'ts-atomic/transformer needs "transformProgram": true in its entry under "plugins" in tsconfig.json.',
    );
  }
  useTypeScript(extras.ts);
  const compilerHost = host ?? extras.ts.createCompilerHost(program.getCompilerOptions());
  return compile(program, compilerHost, config, (text) => extras.ts.sys.write(text));
}
