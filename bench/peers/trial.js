// node trial.js <module> <library>: prints the transfers a second.
import { verify } from "../threads/verify.js";
import { awaitedRateOf } from "../timing.js";
import { banks, SEED } from "./banks.js";

/** Effect has much code for V8 to optimise. */
const WARM_UP_MS = 1500;
const MEASURED_MS = 500;
const BATCH = 2000;

const [module, library] = process.argv.slice(2);
const bank = await banks[library](module);
let count = 0;

function runBatch() {
  count += BATCH;
  return bank.run(BATCH);
}

await awaitedRateOf(runBatch, WARM_UP_MS);
const rate = BATCH * (await awaitedRateOf(runBatch, MEASURED_MS));
verify("bank", bank.balances(), [{ seed: SEED, count }]);
console.log(rate);
