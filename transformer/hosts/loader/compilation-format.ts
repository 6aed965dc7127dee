// A compiled project as bytes: a line of JSON, and then the text of every module. Threads share that text, and each
// decodes only what it loads.
import type { Stamps } from "../inputs.js";
import type { Output } from "../standalone/snapshot.js";

export interface Module extends Omit<Output, "code" | "map"> {
  readonly imports: Readonly<Record<string, string>>;
  readonly start: number;
  readonly end: number;
}

export interface Compilation {
  readonly modules: Readonly<Record<string, Module>>;
  readonly text: SharedArrayBuffer;
}

export interface Header {
  readonly stamps: Stamps;
  /** Whether it has only what the config includes, and so is the same whichever file was asked for. */
  readonly isOfConfig: boolean;
  readonly modules: Compilation["modules"];
  readonly bytes: number;
}

export const encode = (header: Header, sources: readonly Buffer[]): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...sources]);

/** Throws if the bytes have been damaged. */
export function decode(bytes: Buffer): Header & Compilation {
  const start = bytes.indexOf("\n") + 1;
  const header = JSON.parse(bytes.toString("utf8", 0, start)) as Header;
  const text = new SharedArrayBuffer(header.bytes);
  if (bytes.copy(Buffer.from(text), 0, start) !== header.bytes) throw new Error("A compilation has been cut short.");
  return { ...header, text };
}

export const sourceOf = ({ text }: Compilation, { start, end }: Module): string =>
  Buffer.from(text, start, end - start).toString();
