import { AtomicError } from "../errors.js";

/** Where a queue cannot go on until another transaction has changed it. */
export function wait(problem: string, alternative: string): never {
  throw new AtomicError("DEADLOCK", `${problem}, and transactions cannot wait in this release. Use ${alternative}().`);
}
