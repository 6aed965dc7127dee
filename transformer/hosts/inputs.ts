// All that a compilation has learnt from the disk, so that a later one can tell whether it would learn the same.
import { nodeModule } from "./node-modules.js";

const { readdirSync, statSync } = nodeModule("fs");

/** By path. A folder's path ends in a slash. */
export type Stamps = Readonly<Record<string, string>>;

const ABSENT = "";

/** Only what could add a source counts, so a program that writes files beside itself is not compiled again. */
const listing = (folder: string): string =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => (entry.isFile() ? /\.[cm]?[jt]sx?$/ : /^(?!\.|node_modules$)/).test(entry.name))
    .map(({ name }) => name)
    .join("/");

export function stampOf(path: string): string {
  try {
    if (path.endsWith("/")) return listing(path);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) return ABSENT;
    // A tool may set the time of modification back, but not the time of change.
    return stats.isDirectory() ? "folder" : `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return ABSENT;
  }
}

export const areCurrent = (stamps: Stamps): boolean =>
  Object.entries(stamps).every(([path, stamp]) => stampOf(path) === stamp);

export class Inputs {
  readonly stamps: Record<string, string> = {};

  /** Comes ahead of the read, so that a change in between is seen next time. */
  note(path: string): string {
    return (this.stamps[path] ??= stampOf(path));
  }

  /** The files that a user edits. */
  get editable(): string[] {
    return Object.keys(this.stamps).filter(
      (path) => /^\d/.test(this.stamps[path]) && !path.endsWith("/") && !path.includes("/node_modules/"),
    );
  }
}
