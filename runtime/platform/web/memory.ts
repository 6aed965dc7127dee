import { AtomicError } from "../../errors.js";
import type { Encoding } from "../platform.js";
import { isIsolated, scope } from "./scope.js";

/** A phone has less address space to give, and some systems count all of it against the page. */
export const usualReservation: number = 512;

export function reserveBuffer(bytes: number): SharedArrayBuffer {
  return isIsolated ? new SharedArrayBuffer(bytes) : (new ArrayBuffer(bytes) as unknown as SharedArrayBuffer);
}

export function requireSharing(what: string): void {
  if (isIsolated) return;
  throw new AtomicError(
    "NOT_ISOLATED",
    `${what} needs shared memory, which a browser gives only to a page that is cross-origin isolated. Serve the page ` +
      'and its scripts over HTTPS or from localhost, with the headers "Cross-Origin-Opener-Policy: same-origin" and ' +
      '"Cross-Origin-Embedder-Policy: require-corp".',
  );
}

/** Nothing that a browser says of the processor is certain enough to leave out a fence. */
export const weaklyOrdered: boolean = isIsolated;

// TextDecoder refuses shared memory, replaces lone surrogates, and takes "latin1" for another encoding.
const unitsAt = (buffer: SharedArrayBuffer, start: number, bytes: number, encoding: Encoding) =>
  encoding === "utf16le" ? new Uint16Array(buffer, start, bytes / 2) : new Uint8Array(buffer, start, bytes);

/** Few enough to be the arguments of one call. */
const UNITS_AT_ONCE = 2048;

const hexOf = (byte: number): string => byte.toString(16).padStart(2, "0");

export function textFrom(buffer: SharedArrayBuffer, start: number, bytes: number, encoding: Encoding): string {
  const units = unitsAt(buffer, start, bytes, encoding);
  const parts: string[] = [];
  for (let at = 0; at < units.length; at += UNITS_AT_ONCE) {
    const some = units.subarray(at, at + UNITS_AT_ONCE);
    parts.push(encoding === "hex" ? Array.from(some, hexOf).join("") : Reflect.apply(String.fromCharCode, null, some));
  }
  return parts.join("");
}

export function textInto(
  buffer: SharedArrayBuffer,
  start: number,
  bytes: number,
  encoding: Encoding,
  text: string,
): void {
  const units = unitsAt(buffer, start, bytes, encoding);
  if (encoding === "hex") for (let i = 0; i < units.length; i++) units[i] = parseInt(text.slice(2 * i, 2 * i + 2), 16);
  else for (let i = 0; i < units.length; i++) units[i] = text.charCodeAt(i);
}

const PRESUMED_LIMIT = 2 ** 30;

export const javaScriptLimit = (): number => scope.performance.memory?.jsHeapSizeLimit ?? PRESUMED_LIMIT;

/** This is weighed against what a collection could win, and here no collection is run. */
export const javaScriptBytes = (): number => 0;

export const collectJavaScript = (): void => {};
export const loosenWeakRefs = (): void => {};
