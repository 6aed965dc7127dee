import { AtomicError } from "../errors.js";

const FIXES =
  "Do it after the commit with onCommit(fn), or exactly once with irrevocable(fn). If it is safe to " +
  'repeat and needs no undoing, vouch for it with pure(fn), or for its package with the plugin option "pure".';

/** `deed` follows "a transaction". */
export function refuse(deed: string, place?: string, fixes = FIXES): never {
  throw new AtomicError("UNSAFE_CALL", `${place === undefined ? "A" : `${place}: a`} transaction ${deed}. ${fixes}`);
}
