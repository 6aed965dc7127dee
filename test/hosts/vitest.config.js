// `npm run test:hosts`: each host in each of its set-ups, which takes too long for `npm test`.
import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

export default defineConfig({ test: { ...base.test, include: ["test/hosts/**/*.matrix.js"] } });
