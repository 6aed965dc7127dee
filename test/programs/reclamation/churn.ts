// churn.js <megabytes of garbage> <most megabytes in use> <way>...
import assert from "node:assert/strict";
import { spawn } from "ts-atomic";
import { cases } from "../support/cases.js";
import { churn, type Way } from "./churners.js";
import { expectList, fill, Holder } from "./items.js";

const [garbage, level] = process.argv.slice(2, 4).map((megabytes) => Number(megabytes) * 2 ** 20);

async function race(way: Way): Promise<void> {
  const [common, bystander] = [new Holder(), fill(new Holder(), 1, 100)];
  const line = new Int32Array(new SharedArrayBuffer(4));
  const peaks = await Promise.all([0, 1].map(() => spawn(churn, way, common, new Holder(), garbage / 2, line)));
  assert.ok(Math.max(...peaks) <= level, `The heap grew to ${Math.max(...peaks)} bytes`);
  expectList(bystander, 1, 100);
}

await cases(Object.fromEntries(process.argv.slice(4).map((way) => [way, () => race(way as Way)])));
