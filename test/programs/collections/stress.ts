import { spawn } from "ts-atomic";
import { cases, same } from "../support/cases.js";
import { KEYS, LASTING, work, World } from "./workers.js";

await cases({
  async "two workers move tokens through every collection, and lose none"() {
    const world = new World();
    for (let i = 0; i < LASTING; i++) world.map.set(`lasting ${i}`, 0);
    await Promise.all([spawn(work, world, 0), spawn(work, world, 1)]);
    same([world.tokens.value, world.map.size], [KEYS, LASTING]);
    same([world.runs.get(0), world.runs.get(5), world.runs.get(-1)], [KEYS, KEYS, KEYS * 6]);
    same(
      [...world.done].sort((a, b) => a - b),
      Array.from({ length: KEYS }, (_, i) => i),
    );
  },
});
