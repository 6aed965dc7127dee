// The SharedArrayBuffers among a thread's arguments.
import { isHandle } from "../objects/handles.js";

export function buffersIn(start: unknown): SharedArrayBuffer[] {
  const seen = new Set([start]);
  for (const value of seen) {
    if (typeof value !== "object" || value === null || isHandle(value)) continue;
    if (ArrayBuffer.isView(value)) seen.add(value.buffer);
    else for (const part of value instanceof Map || value instanceof Set ? value : Object.values(value)) seen.add(part);
  }
  return [...seen].filter((value) => value instanceof SharedArrayBuffer);
}
