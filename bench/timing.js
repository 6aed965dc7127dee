/** Each contender's results, by name. They take turns, so that a change in the machine's load falls on all alike. */
export async function inTurns(names, measure, rounds) {
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of names) results[name].push(await measure(name));
  }
  return results;
}

/** Calls a second, over a span of `ms`. */
export function rateOf(work, ms) {
  const start = performance.now();
  for (let calls = 1; ; calls++) {
    work();
    const elapsed = performance.now() - start;
    if (elapsed >= ms) return (calls / elapsed) * 1000;
  }
}

/** The same for work that has to be awaited. */
export async function awaitedRateOf(work, ms) {
  const start = performance.now();
  for (let calls = 1; ; calls++) {
    await work();
    const elapsed = performance.now() - start;
    if (elapsed >= ms) return (calls / elapsed) * 1000;
  }
}

/** For a command that must succeed. */
export async function secondsFor(execute) {
  const start = performance.now();
  const { status, stdout, stderr } = await execute();
  if (status !== 0) throw new Error(`The command failed:\n${stdout}${stderr}`);
  return (performance.now() - start) / 1000;
}
