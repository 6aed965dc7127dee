import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./test/support/sequencer.js";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    testTimeout: 120_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    globalSetup: ["test/support/compilers.js", "test/support/tarball.js"],
    sequence: { sequencer: SlowestFirst },
  },
});
