// All that compiled code calls. It is no API: it changes together with the compiler, under `ABI_VERSION`.
import { ABI_VERSION } from "./contract/abi.js";
import { AtomicError } from "./errors.js";
import "./settings.js";

export * from "./async/abi.js";
export * from "./calls/abi.js";
export { atomic, atomically, atomicMethod, markMethod } from "./control/wrappers.js";
export * from "./buffers/abi.js";
export { active, tx } from "./descriptor.js";
export { claim } from "./engines/htm.js";
export { signature } from "./engines/signature.js";
export { mark, markAsync, markGenerator, markMembers } from "./marks.js";
export { bus } from "./memory/bus.js";
export { words } from "./memory/heap.js";
export * from "./objects/barriers.js";
export { construct, initializer, instantiate } from "./objects/construction.js";
export { twin } from "./objects/conventions.js";
export { brand, defineShared, hasPrivate, INITIALIZE, privateKey } from "./objects/define.js";
export { readItem, readItemReference, readLength, writeItem, writeItemReference } from "./objects/items.js";
export { lend, repay, repayAs } from "./objects/loans.js";
export { box, cast, instanceOf, methods, same, unbox } from "./objects/references.js";
export { defineStatic } from "./objects/statics.js";
export * from "./ordinary/abi.js";
export { spawnable } from "./threads/spawn.js";
export { startWorkersWith } from "./threads/starters.js";
export { begin, end } from "./transaction/attempt.js";
export { rerun } from "./transaction/rerun.js";
export { born } from "./transaction/births.js";
export { doomed, poll, rethrowRestart, tick } from "./transaction/progress.js";

/** The first statement of every compiled module. */
export function requireVersion(version: number, file: string): void {
  if (version === ABI_VERSION) return;
  throw new AtomicError(
    "INCOMPATIBLE",
    `${file} was compiled for version ${version} of ts-atomic's runtime interface, and this runtime has version ` +
      `${ABI_VERSION}. Rebuild it with the installed ts-atomic, or install the release that it was built with.`,
  );
}

/** `probe` was written with the listed properties. Barriers name them in strings, which a minifier leaves as they are. */
export function requireNames(probe: object, list: string, file: string): void {
  const renamed = list.split(" ").find((name) => !Object.hasOwn(probe, name));
  if (renamed === undefined) return;
  throw new AtomicError(
    "NOT_COMPILED",
    `The property ${renamed} of ${file} was renamed after it was compiled, so transactions would not see it. ` +
      "Turn off the minifier's mangling of properties, or reserve that name.",
  );
}

/** The first statement of a module that did not compile, which TypeScript emits all the same. */
export function refuseModule(place: string, problem: string): never {
  throw new AtomicError("NOT_COMPILED", `${place} has a compile error, so it might not be atomic. ${problem}`);
}
export { assignsVariables } from "./transaction/journal.js";
