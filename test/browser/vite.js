// Vite, run from a project's own node_modules.
import { expect } from "vitest";
import { AS_A_USER, succeeded } from "../hosts/app.js";

/** It must warn of nothing, but that a busy machine is slow. */
export async function buildWithVite(project, input = ["index.html"]) {
  const options = { logLevel: "warn", build: { rolldownOptions: { input, checks: { pluginTimings: false } } } };
  project.write({ "build.js": `import { build } from "vite"; await build(${JSON.stringify(options)});` });
  expect(await project.node(["build.js"], { env: AS_A_USER })).toEqual(succeeded(""));
}

/** Resolves to the dev server's URL. */
export async function startVite(app) {
  app.write({
    "serve.js": `import { createServer } from "vite";
      const server = await (await createServer({ server: { host: "127.0.0.1", port: 0 } })).listen();
      console.log(server.resolvedUrls.local[0], "is ready");`,
  });
  return /http:\S+/.exec(await app.start("serve.js").until(/is ready/))[0];
}
