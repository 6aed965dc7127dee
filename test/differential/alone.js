// Among hundreds of fixtures, some call or other makes the compiler instrument nearly every function, which would hide
// one that it fails to reach. Here each fixture is compiled as a program of its own.
import { join } from "node:path";
import transformProgram from "ts-atomic/transformer";
import ts from "../support/typescript.js";
import { compare, fixturesOf } from "./compare.js";
import { withOnly } from "./shapes.js";

function compileEach({ folder }, names) {
  const { config } = ts.readConfigFile(join(folder, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  const parsed = new Map();
  host.getSourceFile = (path, ...rest) => parsed.get(path) ?? parsed.set(path, getSourceFile(path, ...rest)).get(path);

  for (const name of names) {
    const path = join(folder, `src/${name}.ts`);
    const isSupport = name.startsWith("support/");
    const program = transformProgram(
      ts.createProgram([path], options, host),
      host,
      { instrumentExports: isSupport },
      { ts },
    );
    program.emit(isSupport ? undefined : program.getSourceFile(path));
    parsed.delete(path);
  }
}

export async function compareAlone(families, engines) {
  const programs = fixturesOf(families).map(({ id, name }) => [
    id.replace("/", "."),
    withOnly(families[id.split("/")[0]], name),
  ]);
  const build = (project) => {
    // The support is compiled once for all, as a library is.
    project.write({ "src/support/all.ts": 'import "./library.js"; import "./drivers.js";' });
    compileEach(project, ["support/all", ...programs.map(([name]) => name)]);
  };
  const { faults } = await compare(Object.fromEntries(programs), { engines, shapes: ["block"], build });
  return { faults: faults.map((fault) => ({ ...fault, id: fault.id.split("/")[0].replace(".", "/") })) };
}
