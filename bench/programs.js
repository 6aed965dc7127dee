// The measured programs are built as a user's are: with tspc, in a project outside the checkout.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CHECKOUT, execute, Project } from "../test/support/project.js";

const PATIENCE_MS = 300_000;

/** The TypeScript files under a folder of the checkout, as the sources of a project. */
export function sourcesIn(folder) {
  const paths = readdirSync(join(CHECKOUT, folder), { recursive: true }).filter((path) => path.endsWith(".ts"));
  return Object.fromEntries(paths.map((path) => [`src/${path}`, readFileSync(join(CHECKOUT, folder, path), "utf8")]));
}

export const WITHOUT_PLUGIN = { compilerOptions: { plugins: [] } };
export const WITHOUT_ELISION = { plugin: { elide: false } };

const projects = [];
process.once("exit", () => projects.forEach((project) => project.remove()));

/** A project that is removed when the process ends. */
export function temporaryProject(files, options) {
  const project = new Project(files, options);
  projects.push(project);
  return project;
}

const builds = new Map();

/** Resolves to the folder of the output. Sections that ask for the same build share it. */
export async function built(files, options) {
  const key = JSON.stringify([files, options]);
  if (!builds.has(key)) builds.set(key, await temporaryProject(files, options).build());
  return join(builds.get(key).folder, "out");
}

/** Resolves to the path of the compiled module. */
export const compiled = async (folder, module, options) => join(await built(sourcesIn(folder), options), module);

/** Runs a program that prints JSON. */
export async function outputOf(command, args, env) {
  const { status, stdout, stderr } = await execute(command, args, { env, timeout: PATIENCE_MS });
  if (status !== 0) throw new Error(`The trial of ${args.join(" ")} ended with ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Runs a script in a process of its own, so that it inherits no heap and no type feedback. */
export const trial = (script, args, env) => outputOf(process.execPath, [fileURLToPath(script), ...args], env);
