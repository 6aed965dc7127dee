import { existsSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ENTRY_POINTS, isOurPlugin, pluginsIn } from "../../options.js";
import { print } from "../mistakes.js";
import { canonical, nearest } from "../paths.js";
import { system } from "../standalone/compiler.js";
import { type Config, familyOf, locateConfig } from "../standalone/configs.js";
import { nextSteps } from "./advice.js";
import type { ProjectFlags } from "./conventions.js";
import { Document, inline } from "./documents.js";

const ENTRY = { ...ENTRY_POINTS, transformProgram: true };
const PLUGINS = ["compilerOptions", "plugins"];

const say = (line: string): void => print(process.stdout, `${line}\n`);

const newConfig = (hasNodeTypes: boolean): string => `{
  "compilerOptions": {
    "target": "es2022",
    "module": "nodenext",
    "strict": true,
    "skipLibCheck": true,
    "sourceMap": true,
    "outDir": "dist",
    "rootDir": "${existsSync("src") ? "src" : "."}",
    ${hasNodeTypes ? '"types": ["node"],' : '// After npm install --save-dev @types/node, add "types": ["node"].'}
    "plugins": [${inline(ENTRY)}]
  }${existsSync("src") ? ',\n  "include": ["src"]' : ""}
}
`;

/** Top-level `await` needs it. Where there is JavaScript already, it would change what that means. */
function preferModules(): void {
  if (!existsSync("package.json")) writeFileSync("package.json", "{}\n");
  const manifest = new Document("package.json");
  const hasScripts = system.readDirectory(canonical("."), [".js"], ["**/node_modules"], ["**/*"]).length > 0;
  if (hasScripts || manifest.find(["type"])?.value === "module") return;
  manifest.set(["type"], "module");
  manifest.save();
  say('Set "type": "module" in package.json.');
}

function create(): void {
  preferModules();
  writeFileSync("tsconfig.json", newConfig(nearest("node_modules/@types/node", process.cwd()) !== undefined));
  say("Created tsconfig.json.");
}

/** Undefined if the config needs no change. */
function edited({ path, options }: Config): Document | undefined {
  const document = new Document(path);
  const plugins = pluginsIn(options);
  const own = document.find(PLUGINS) !== undefined;
  const index = plugins.findIndex(isOurPlugin);
  if (index >= 0) {
    const missing = Object.entries(ENTRY).filter(([key]) => !(key in plugins[index]));
    if (missing.length === 0 || !own) return undefined;
    for (const [key, value] of missing.reverse())
      document.prepend([...PLUGINS, index], "object", `"${key}": ${inline(value)}`);
  } else if (own) {
    document.prepend(PLUGINS, "array", inline(ENTRY));
  } else {
    // A list of its own hides the one that it inherits.
    document.set(PLUGINS, [ENTRY, ...plugins]);
  }
  return document;
}

function amend(path: string): void {
  const family = familyOf(path);
  const configs = family.filter(({ fileNames, projectReferences }) => fileNames.length > 0 || !projectReferences);
  // Every file is read before any is written, so that a bad one leaves all as they were.
  const documents = configs.map(edited).filter((one) => one !== undefined);
  for (const document of documents) {
    document.save();
    say(`Added ts-atomic to ${relative(".", document.path)}.`);
  }
  if (documents.length === 0) say(`${relative(".", path)} already has ts-atomic.`);
}

export function initCommand({ project }: ProjectFlags): void {
  // A config further up belongs to another package, if this folder is one.
  const isNew = existsSync("package.json") ? !existsSync("tsconfig.json") : !nearest("tsconfig.json", process.cwd());
  if (project === undefined && isNew) create();
  else amend(locateConfig(project));
  const folder = dirname(locateConfig(project));
  say(`\n${nextSteps(system.readFile(nearest("package.json", folder) ?? join(folder, "package.json")))}`);
}
