// Helpers in a module that has no transaction.
import { turn } from "./harness.js";

export interface Counter {
  n: number;
}

export async function bump(counter: Counter): Promise<number> {
  const seen = counter.n;
  await turn();
  return (counter.n = seen + 1);
}

export async function* logged(log: unknown[], count: number): AsyncGenerator<number, string> {
  try {
    for (let i = 0; i < count; i++) {
      await turn();
      log.push(i);
      yield i;
    }
    return "done";
  } finally {
    await turn();
    log.push("closed");
  }
}
