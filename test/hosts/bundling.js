// Scripts that build src/main.ts into dist/ with each bundler. Given "watch", they print "built" after each round.
const script = (bundler, body) => `import atomic from "ts-atomic/${bundler}";
  const plugins = [atomic(JSON.parse(process.env.OPTIONS ?? "{}"))];
  const extra = JSON.parse(process.env.EXTRA ?? "{}");
  const watch = process.argv[2] === "watch";
  const built = () => console.log("built");
  ${body}`;

const VITE = `import { build } from "vite";
  const config = { ssr: "src/main.ts", minify: true, watch: watch ? {} : null, ...extra };
  const result = await build({ plugins, logLevel: "error", ssr: { noExternal: true }, build: config });
  if (watch) result.on("event", ({ code }) => code === "END" && built());`;

const ESBUILD = `import { build, context } from "esbuild";
  if (watch) plugins.push({ name: "tell", setup: ({ onEnd }) => onEnd(built) });
  const config = { entryPoints: ["src/main.ts"], outdir: "dist", bundle: true, minify: true, platform: "node", format: "esm", plugins, ...extra };
  await (watch ? (await context(config)).watch() : build(config));`;

const ROLLUP = `import * as rollup from "rollup";
  const { output = { dir: "dist" }, ...rest } = extra;
  const config = { input: "src/main.ts", plugins, ...rest };
  if (watch) rollup.watch({ ...config, output }).on("event", ({ code }) => code === "END" && built());
  else await (await rollup.rollup(config)).write(output);`;

const WEBPACK = `import webpack from "webpack";
  const config = { mode: watch ? "development" : "production", target: "node20", entry: "./src/main.ts", watch, plugins };
  webpack({ ...config, output: { module: true, filename: "[name].js" }, experiments: { outputModule: true }, ...extra }, (error, stats) => {
    if (error || stats.hasErrors()) console.error(error ?? stats.toString("errors-only")), (process.exitCode = 1);
    if (watch) built();
  });`;

const BODIES = { vite: VITE, esbuild: ESBUILD, rollup: ROLLUP, webpack: WEBPACK };

export const BUNDLERS = Object.keys(BODIES);
export const SCRIPTS = Object.fromEntries(BUNDLERS.map((name) => [`${name}.mjs`, script(name, BODIES[name])]));

/** `options` go to the plugin, and `extra` into the bundler's own config. */
export const bundle = (app, bundler, { options = {}, extra = {} } = {}) =>
  app.node([`${bundler}.mjs`], { env: { OPTIONS: JSON.stringify(options), EXTRA: JSON.stringify(extra) } });
