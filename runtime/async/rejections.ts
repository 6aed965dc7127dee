// A restart may keep a promise from ever being awaited. Its rejection must not then count as unhandled.

const ignore = (): void => {};

export function silence(value: unknown): void {
  if (value instanceof Promise && value.constructor === Promise) value.catch(ignore);
}

/** Nearly always it is awaited at once, and so needs no handler of its own. */
let latest: unknown;

/** With no argument, as a stretch ends. */
export function silenceUnlessAwaited(value?: unknown): void {
  if (latest !== undefined) silence(latest);
  latest = value;
}

export function noteAwaited(value: unknown): void {
  if (value === latest) latest = undefined;
}
