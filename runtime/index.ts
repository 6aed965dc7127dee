// The public API.
import { AtomicError } from "./errors.js";
import { mark } from "./marks.js";

export { pure } from "./calls/pure.js";
export * from "./collections/index.js";
export { beforeCommit, onAbort, onCommit } from "./control/handlers.js";
export { irrevocable, openNested, untracked } from "./control/isolation.js";
export { orElse, retry } from "./control/retry.js";
export { dispose } from "./dispose.js";
export { AtomicError, type AtomicErrorCode } from "./errors.js";
export { root } from "./root.js";
export { configure, type Settings, stats, type Stats } from "./settings.js";
export { atomic, atomically, shared, type TransactionOptions } from "./spellings.js";
export { pack, type Packed, unpack } from "./threads/packing.js";
export { shareHeap } from "./threads/sharing.js";
export { spawn, type Thread } from "./threads/spawn.js";

// A transaction may make one, as it may any error.
mark(AtomicError);
