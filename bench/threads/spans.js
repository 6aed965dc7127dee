import { availableParallelism } from "node:os";

const WARM_UP_MS = 300;
const MEASURED_MS = 400;

/** Threads that share a core get longer, so that each is as warm and has as many turns as if it had its own. */
export function spansFor(threads) {
  const crowding = Math.ceil(threads / availableParallelism());
  return { warmUpMs: WARM_UP_MS * crowding, measuredMs: MEASURED_MS * crowding };
}
