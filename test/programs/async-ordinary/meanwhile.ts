// Runs plain code while a transaction awaits.
import { atomically, pure } from "ts-atomic";

/** `during` runs at the first await only. Gives what the last attempt returned, and how many there were. */
export async function awaiting<T>(body: () => T, during: () => unknown): Promise<{ result: T; attempts: number }> {
  let attempts = 0;
  const pause = pure(async () => {
    await undefined;
    if (++attempts === 1) await during();
  });
  const [result] = await atomically(async () => {
    const value = body();
    await pause();
    return [value];
  });
  return { result, attempts };
}
