import { relative } from "node:path";

const shown = (path: string): string => relative(process.cwd(), path);

/** For a file that turned up after others had been handed out, whose output it changes. */
export const cameTooLate = (stray: string, changed: string): string =>
  `${shown(stray)} is not part of the project that was compiled, and it changes how ${shown(changed)} must be compiled, ` +
  'which is already in use. Its transactions might not be atomic. Add it to "include" in tsconfig.json.';
