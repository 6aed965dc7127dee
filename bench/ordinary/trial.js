// node trial.js <module> <export> <accounts>: prints the transfers a second.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { Operations } from "../operations.js";

const WARM_UP_MS = 200;
const MEASURED_MS = 300;
const OPENING_BALANCE = 1_000_000;

const [module, name] = process.argv.slice(2);
const size = Number(process.argv[4]);
const transfer = (await import(pathToFileURL(module)))[name];

const payerOf = (random) => (random >>> 16) % size;
const payeeOf = (random) => (payerOf(random) + 1) % size;
const open = () => ({
  accounts: Array.from({ length: size }, (_, i) => ({ owner: `customer ${i}`, balance: OPENING_BALANCE })),
});

let bank = open();
const operations = new Operations((random) => void (bank = transfer(bank, payerOf(random), payeeOf(random), 1)), 1);
operations.rate(WARM_UP_MS);
const rate = operations.rate(MEASURED_MS);

const expected = open();
new Operations((random) => {
  expected.accounts[payerOf(random)].balance--;
  expected.accounts[payeeOf(random)].balance++;
}, 1).run(operations.count);
assert.throws(() => transfer(bank, 0, 1, size * OPENING_BALANCE + 1), RangeError);
assert.deepEqual(bank, expected);
console.log(rate);
