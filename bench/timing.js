export const ROUNDS = 5;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Each contender's results. They take turns, so that a change in the machine's load falls on all alike. */
export async function inTurns(contenders, measure, rounds = ROUNDS) {
  const results = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) results[i].push(await measure(contender));
  }
  return results;
}

export const medians = async (...args) => (await inTurns(...args)).map(median);

/** Calls a second, over a span of `ms`. */
export function rateOf(work, ms) {
  const start = performance.now();
  for (let calls = 1; ; calls++) {
    work();
    const elapsed = performance.now() - start;
    if (elapsed >= ms) return (calls / elapsed) * 1000;
  }
}
