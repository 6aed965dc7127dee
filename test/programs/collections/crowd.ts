import { SharedCounter, SharedMap, spawn } from "ts-atomic";
import { cases, same } from "../support/cases.js";
import { attend } from "./workers.js";

await cases({
  async "more threads than a counter or a size has parts for"() {
    const [counter, map] = [new SharedCounter(), new SharedMap<number, number>()];
    const gate = new Int32Array(new SharedArrayBuffer(4)).fill(18);
    await Promise.all(Array.from({ length: 18 }, (_, i) => spawn(attend, counter, map, i + 1, gate)));
    same([counter.value, map.size], [171, 18]);
  },
});
