// The examples in docs/ that are marked `runner=browser`. Each without a name of its own becomes a page.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT } from "../support/project.js";
import { pageFor } from "./cases.js";

const text = ["browser", "diagnostics"].map((page) => readFileSync(join(CHECKOUT, `docs/${page}.md`), "utf8")).join("");

const examples = [...text.matchAll(/^```ts runner=browser(.*)\n([^]*?)^```$/gm)].map(([, info, code], index) => ({
  code,
  name: /^\/\/ ([\w-]+)\.ts$/m.exec(code)?.[1] ?? `example-${index}`,
  throws: /throws=(\w+)/.exec(info)?.[1],
  prints: /\/\/ => (.*)/.exec(code)?.[1],
}));

export const EXAMPLE_PAGES = examples.filter(({ name }) => name.startsWith("example-"));

export const EXAMPLE_FILES = Object.fromEntries([
  ...examples.map(({ name, code }) => [`src/docs/${name}.ts`, code]),
  ...EXAMPLE_PAGES.map(({ name }) => [`${name}.html`, pageFor(`./src/docs/${name}.ts`)]),
]);
