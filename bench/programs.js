// The measured programs are built as a user's are: with tspc, in a project outside the checkout.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CHECKOUT, execute, Project } from "../test/support/project.js";

/** The TypeScript files under a folder of the checkout, as the sources of a project. */
export function sourcesIn(folder) {
  const paths = readdirSync(join(CHECKOUT, folder), { recursive: true }).filter((path) => path.endsWith(".ts"));
  return Object.fromEntries(paths.map((path) => [`src/${path}`, readFileSync(join(CHECKOUT, folder, path), "utf8")]));
}

export const WITHOUT_PLUGIN = { compilerOptions: { plugins: [] } };

/** A project that is removed when the process ends. */
export function temporaryProject(files, options) {
  const project = new Project(files, options);
  process.once("exit", () => project.remove());
  return project;
}

/** Resolves to the path of the compiled module. */
export async function compiled(folder, module, options) {
  const project = await temporaryProject(sourcesIn(folder), options).build();
  return join(project.folder, "out", module);
}

/** Runs a script in a process of its own, so that it inherits no heap and no type feedback. It prints JSON. */
export async function trial(script, args, env) {
  const { status, stdout, stderr } = await execute(process.execPath, [fileURLToPath(script), ...args], { env });
  if (status !== 0) throw new Error(`The trial of ${args.join(" ")} ended with ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}
