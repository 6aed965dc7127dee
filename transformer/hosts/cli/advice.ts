// What `init` leaves to the user. The configs of other tools are programs, which it does not edit.
import { parse } from "jsonc-parser";

interface Manifest {
  readonly scripts?: Record<string, string>;
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

const plugin = (tool: string, from: string): string =>
  `In ${tool}'s config, import atomic from "ts-atomic/${from}" and put atomic() first in plugins.`;

const BY_PACKAGE: Readonly<Record<string, string>> = {
  vite: plugin("Vite", "vite"),
  vitest: plugin("vitest", "vite"),
  esbuild: plugin("esbuild", "esbuild"),
  rollup: plugin("Rollup", "rollup"),
  webpack: plugin("webpack", "webpack"),
  prettier: 'In Prettier\'s config, add "ts-atomic/prettier" to plugins.',
  eslint: 'In ESLint\'s config, import atomic from "ts-atomic/eslint" and put it last in the list.',
};

export function nextSteps(packageJson: string | undefined): string {
  const { scripts = {}, dependencies, devDependencies } = (parse(packageJson ?? "{}") ?? {}) as Manifest;
  const installed = Object.keys({ ...dependencies, ...devDependencies });
  const usingTsc = Object.keys(scripts).filter((name) => /(^|[\s&;|])tsc($|[\s&;|])/.test(scripts[name]));
  const steps = [
    ...usingTsc.map((name) => `In the script "${name}", use ts-atomic build or ts-atomic check in place of tsc.`),
    ...Object.entries(BY_PACKAGE).flatMap(([name, step]) => (installed.includes(name) ? step : [])),
    "Run a file with npx ts-atomic run file.ts, or write JavaScript with npx ts-atomic build.",
  ];
  return `Next:\n${steps.map((step) => `  - ${step}`).join("\n")}`;
}
