// The differential fixtures, bundled together with the runtime. An optimiser must not take a barrier or a mark for dead code.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FAMILIES } from "../differential/builds.js";
import { compare } from "../differential/compare.js";
import { AS_A_USER, expectSuccess } from "./app.js";
import { SCRIPTS } from "./bundling.js";

/** Fixtures compare names, so these do all else. */
const KEEPING_NAMES = {
  esbuild: { minify: false, minifySyntax: true, minifyWhitespace: true, keepNames: true },
  vite: {
    rolldownOptions: {
      output: { keepNames: true, minify: { mangle: false, compress: { keepNames: { function: true, class: true } } } },
    },
  },
};

/** One bundler or the other gets each of these wrong with no transactions too. */
const THEIR_OWN =
  /^export function (importHasNoReceiver|labelledLoopKeepsItsLabel|functionDeclaredInOtherCase)\b[^]*?^}/gm;
const BUNDLABLE = Object.fromEntries(
  Object.entries(FAMILIES).map(([name, text]) => [name, text.replace(THEIR_OWN, "")]),
);

/** The runner imports each module from out/, where it finds a stand-in that leads into the bundle. */
const bundledBy = (bundler) => async (project) => {
  const names = readdirSync(join(project.folder, "src"), { recursive: true }).flatMap((path) =>
    path.endsWith(".ts") ? path.slice(0, -3) : [],
  );
  const standIn = (name, index) => `export { m${index} as default } from "${project.folder}/dist/main.js";`;
  project.write({
    ...SCRIPTS,
    ...Object.fromEntries(names.map((name, index) => [`out/${name}.js`, standIn(name, index)])),
    "src/main.ts": names.map((name, index) => `export * as m${index} from "./${name}.js";`).join("\n"),
  });
  const env = { ...AS_A_USER, EXTRA: JSON.stringify(KEEPING_NAMES[bundler]) };
  await expectSuccess(project.node([`${bundler}.mjs`], { env, timeout: 500_000 }));
};

test.each(Object.keys(KEEPING_NAMES))("minified by %s, they run as written", { timeout: 600_000 }, async (bundler) => {
  const options = { engines: ["htm+norec"], shapes: ["block", "callee"], packed: true, link: [bundler] };
  const { faults, tally } = await compare(BUNDLABLE, { ...options, build: bundledBy(bundler) });
  expect(faults).toEqual([]);
  expect(tally["htm+norec"].restarts).toBeGreaterThan(500);
});
