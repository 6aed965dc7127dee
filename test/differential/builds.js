// The ways in which the fixtures are compiled. The tests give each some of the shapes, and the soak gives each all.
import { sourcesIn } from "./compare.js";

export const FAMILIES = sourcesIn("fixtures");
export const PORTABLE = Object.fromEntries(Object.entries(FAMILIES).filter(([name]) => name !== "standard-only"));

// Checking the types once is enough.
export const BUILDS = {
  "by default": { families: FAMILIES, engines: ["htm+norec", "tl2", "lock"], shapes: ["block", "nested", "callee"] },
  "without elision": {
    families: FAMILIES,
    engines: ["htm+tl2", "norec"],
    shapes: ["closure"],
    plugin: { elide: false },
    compilerOptions: { noCheck: true },
  },
  "as CommonJS for ES2018, with experimental decorators": {
    families: PORTABLE,
    engines: ["htm+norec"],
    shapes: ["wrapped"],
    compilerOptions: { target: "es2018", module: "commonjs", experimentalDecorators: true, noCheck: true },
    packageJson: { type: "commonjs" },
  },
};
