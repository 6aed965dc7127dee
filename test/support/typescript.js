// TypeScript, for a test that calls it. An `import` would have Node scan all nine megabytes for their exports first.
import { createRequire } from "node:module";

export default createRequire(import.meta.url)("typescript");
