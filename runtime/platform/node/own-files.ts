/** Undefined in a CommonJS bundle. */
export const ownUrl = import.meta.url as string | undefined;

/** A file beside the runtime's own. There is none once a bundler has moved the runtime. */
export function ownFile(name: string): URL | undefined {
  return ownUrl?.endsWith("/runtime/core.js") ? new URL(name, ownUrl) : undefined;
}
