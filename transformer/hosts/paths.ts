import { dirname, join, resolve } from "node:path";
import { nodeModule } from "./node-modules.js";

const { existsSync, realpathSync } = nodeModule("fs");

export const isTypeScript = (path: string): boolean =>
  /\.([cm]?ts|tsx)$/.test(path) && !/\.d\.([cm]|[^./]+\.)?ts$/.test(path);

/** The one name of a file: absolute, through no link, and with the slashes that TypeScript uses. */
export function canonical(path: string): string {
  const absolute = resolve(path);
  const real = existsSync(absolute) ? realpathSync(absolute) : absolute;
  return process.platform === "win32" ? real.replaceAll("\\", "/") : real;
}

/** The entry of that name in a folder or in the closest one above it. */
export function nearest(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return canonical(join(folder, name));
  return dirname(folder) === folder ? undefined : nearest(name, dirname(folder));
}

/** Whether an import is one that the compiler has added, in a file from which the package cannot be found. */
export const lacksRuntime = (specifier: string, importer: string): boolean =>
  /^ts-atomic\/(profile-)?abi$/.test(specifier) && nearest("node_modules/ts-atomic", dirname(importer)) === undefined;
