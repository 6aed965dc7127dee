// A thread may have only one copy of the runtime. Each would have its own idea of the open transaction, so code that
// uses one would write past the logs of the other.
import { AtomicError } from "./errors.js";

/** Every version keeps its location here. */
const PLACE = Symbol.for("ts-atomic.location");

export const ONE_COPY =
  "Keep one: run npm ls ts-atomic and npm dedupe, make it a peer dependency of libraries, and leave it out of " +
  "their bundles.";

/** Where the copy is that this thread has loaded, if any. */
export const loadedCopy = (): string | undefined => Reflect.get(globalThis, PLACE) as string | undefined;

export function claimThread(location: string): void {
  const first = loadedCopy();
  if (first === undefined) return void Object.defineProperty(globalThis, PLACE, { value: location });
  const fix = first === location ? "Keep it out of whatever evaluates modules anew, such as a test's reset." : ONE_COPY;
  throw new AtomicError(
    "INCOMPATIBLE",
    `This thread has loaded ts-atomic from ${first}, and is now loading it from ${location}. A transaction of one ` +
      `copy would not cover code that uses the other. ${fix}`,
  );
}
