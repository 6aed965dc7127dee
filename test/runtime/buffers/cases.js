// Runs a script's cases in order, and prints the report that buffers.test.js reads.
export async function runCases(cases) {
  const report = { passed: 0, failed: {} };
  for (const [name, check] of Object.entries(cases)) {
    try {
      await check();
      report.passed++;
    } catch (error) {
      report.failed[name] = String(error?.stack ?? error);
    }
  }
  console.log(JSON.stringify(report));
}

/** Whole numbers below a bound, the same ones for the same seed. */
export function randomSource(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

export const engine = process.env.TS_ATOMIC_ENGINE;
