import type { Encoding } from "../platform.js";
import { nodeModule } from "./modules.js";

const { Buffer } = nodeModule("buffer");

export const usualReservation: number = 2048;

export const reserveBuffer = (bytes: number): SharedArrayBuffer => new SharedArrayBuffer(bytes);

export const requireSharing: (what: string) => void = () => {};

/** x86 keeps both orders. */
export const weaklyOrdered: boolean = process.arch !== "x64" && process.arch !== "ia32";

export function textFrom(buffer: SharedArrayBuffer, start: number, bytes: number, encoding: Encoding): string {
  return Buffer.from(buffer, start, bytes).toString(encoding);
}

export function textInto(
  buffer: SharedArrayBuffer,
  start: number,
  bytes: number,
  encoding: Encoding,
  text: string,
): void {
  Buffer.from(buffer, start, bytes).write(text, encoding);
}

let emptyJob: (() => void) | undefined;

/** Draining the microtask queue of another context counts as the end of a job, and runs nothing of the program's. */
export function loosenWeakRefs(): void {
  if (emptyJob === undefined) {
    const vm = nodeModule("vm");
    const [script, context] = [new vm.Script(""), vm.createContext({}, { microtaskMode: "afterEvaluate" })];
    emptyJob = (): void => void script.runInContext(context);
  }
  emptyJob();
}

export const javaScriptBytes = (): number => nodeModule("v8").getHeapStatistics().used_heap_size;
export const javaScriptLimit = (): number => nodeModule("v8").getHeapStatistics().heap_size_limit;

let gc = (globalThis as { gc?: () => void }).gc;

export function collectJavaScript(): void {
  // The flag belongs to the process, so another thread may turn it off in between.
  for (let tries = 0; gc === undefined && tries < 8; tries++) {
    const v8 = nodeModule("v8");
    v8.setFlagsFromString("--expose-gc");
    gc = nodeModule("vm").runInNewContext("globalThis.gc") as typeof gc;
    v8.setFlagsFromString("--no-expose-gc");
  }
  loosenWeakRefs();
  gc?.();
}
