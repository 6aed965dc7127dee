// Random programs, held to the same trials as the fixtures. `npm run soak:programs` runs many more.
import { expect, test } from "vitest";
import { compare } from "./differential/compare.js";
import { generate } from "./generator/programs.js";
import { quickOrFull } from "./support/extent.js";

const COUNT = quickOrFull(6, 25);

test("random programs run as written, leave no trace, and take effect once", async () => {
  const { faults, tally } = await compare(
    { random: generate(1, COUNT) },
    { engines: ["htm+norec", "tl2"], shapes: ["block", "nested", "callee"] },
  );
  expect(faults.slice(0, 3)).toEqual([]);
  for (const { restarts } of Object.values(tally)) expect(restarts).toBeGreaterThan(COUNT);
});
