// Runs families of fixtures as written and as compiled, and lists where the two disagree.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, compile, Project } from "../support/project.js";
import ts from "../support/typescript.js";
import { ALL_SHAPES, fixturesIn, inShapes, withoutTransactions, withTransactions } from "./shapes.js";

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** The text of each TypeScript file in a folder under test/, by its name without the extension. */
export function sourcesIn(folder) {
  const path = join(CHECKOUT, "test", folder);
  const files = readdirSync(path).filter((file) => file.endsWith(".ts"));
  return Object.fromEntries(files.map((file) => [file.slice(0, -3), readFileSync(join(path, file), "utf8")]));
}

export function fixturesOf(families) {
  return Object.entries(families).flatMap(([family, text]) =>
    fixturesIn(text).map((fixture) => ({ ...fixture, id: `${family}/${fixture.name}` })),
  );
}

function programOf(families, shapes) {
  const support = Object.entries(sourcesIn("fixtures/support")).map(([name, text]) => [`support/${name}`, text]);
  const modules = { ...Object.fromEntries(support), ...mapValues(families, (text) => inShapes(text, shapes)) };
  const declared = Object.values(modules).flatMap((text) => [...text.matchAll(/@shared\s[\w\s]*?class (\w+)/g)]);
  const plan = {
    families: mapValues(families, (text) => fixturesIn(text).map(({ name }) => name)),
    shapes,
    sharedNames: declared.map(([, name]) => name),
  };
  return { modules, plan };
}

/** So large a project needs longer than `Project.build` allows, when the machine is busy. */
async function buildWithTspc(project) {
  const { status, stdout, stderr } = await compile(project.folder, 500_000);
  if (status !== 0) throw new Error(`The build ended with ${status}:\n${stdout}${stderr}`);
}

export async function reportUnderNode(project, engine) {
  const runner = join(CHECKOUT, "test/differential/runner.js");
  const { status, stdout, stderr } = await project.node([runner], { env: engine && { TS_ATOMIC_ENGINE: engine } });
  if (status !== 0) throw new Error(`The fixtures ended with ${status} under ${engine ?? "no engine"}:\n${stderr}`);
  return JSON.parse(stdout);
}

async function runAsWritten({ modules, plan }, compilerOptions, run) {
  const project = new Project({ "plan.json": JSON.stringify({ ...plan, asWritten: true }) });
  const options = { target: "es2022", ...compilerOptions, module: "esnext", moduleResolution: "bundler" };
  for (const [name, text] of Object.entries(modules)) {
    const { outputText } = ts.transpileModule(withoutTransactions(text), { compilerOptions: options });
    project.write({ [`out/${name}.js`]: outputText });
  }
  project.write({
    "out/node_modules/ts-atomic/package.json": JSON.stringify({ type: "module", exports: "./index.js" }),
    "out/node_modules/ts-atomic/index.js": readFileSync(join(CHECKOUT, "test/differential/no-transactions.js")),
  });
  return run(project).finally(() => project.remove());
}

function expectation({ refusal }, written, shape, mode) {
  const committed = written[`${shape} commit`];
  const rolledBack = (outcome) => ({ outcome, state: written.before.state });
  if (mode === "outside") return refusal ? {} : { outcome: committed.outcome };
  if (mode === "throw") return rolledBack('"undo"');
  const arrivals = mode === "restart" ? { arrivals: 2 } : {};
  if (refusal) return { ...rolledBack(JSON.stringify(refusal)), ...arrivals };
  return { ...(committed.threw ? rolledBack(committed.outcome) : { outcome: committed.outcome }), ...arrivals };
}

function* disagreements(fixture, written, compiled) {
  for (const [trial, actual] of Object.entries(compiled)) {
    if (trial === "before") continue;
    if (actual.shown !== undefined) yield { trial, aspect: "shown", actual: actual.shown };
    for (const [aspect, expected] of Object.entries(expectation(fixture, written, ...trial.split(" ")))) {
      if (actual[aspect] !== expected) yield { trial, aspect, expected, actual: actual[aspect] };
    }
  }
}

/**
 * Builds once, and runs under each engine. Resolves to `faults`, each with its fixture's id, and to `tally`, which
 * counts for each engine the restarts and the commits by each path. `build` may stand in for tspc, and `run` for
 * Node. The other options are those of a `Project`.
 */
export async function compare(
  families,
  { engines, shapes = ALL_SHAPES, build = buildWithTspc, run = reportUnderNode, compilerOptions, ...options },
) {
  const program = programOf(families, shapes);
  const sources = Object.entries(program.modules).map(([name, text]) => [`src/${name}.ts`, withTransactions(text)]);
  const project = new Project(
    { ...Object.fromEntries(sources), "plan.json": JSON.stringify(program.plan) },
    { ...options, compilerOptions: { lib: ["es2023", "esnext.disposable"], ...compilerOptions } },
  );
  try {
    const [, written] = await Promise.all([build(project), runAsWritten(program, compilerOptions, run)]);
    const fixtures = fixturesOf(families);
    const [faults, tally] = [[], {}];
    for (const engine of engines) {
      const compiled = await run(project, engine);
      tally[engine] = { htm: 0, stm: 0, serial: 0, restarts: 0 };
      for (const { id, ...fixture } of fixtures) {
        for (const fault of disagreements(fixture, written[id], compiled[id])) faults.push({ id, engine, ...fault });
        for (const [trial, { path, arrivals }] of Object.entries(compiled[id])) {
          if (trial.endsWith("commit") && path) tally[engine][path]++;
          if (arrivals === 2) tally[engine].restarts++;
        }
      }
    }
    return { faults, tally };
  } finally {
    if (process.env.KEEP_FIXTURES) console.log(`Kept ${project.folder}`);
    else project.remove();
  }
}
