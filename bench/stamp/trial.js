// node trial.js <build> <application> <input> <threads>: prints the milliseconds of a run, which verifies its answer.
import { pathToFileURL } from "node:url";

const SEED = 1;

const [build, application, input, threads] = process.argv.slice(2);
const { load, run } = await import(pathToFileURL(`${build}/stamp/harness/run.js`));
const { ms } = await run(application, (await load(application)).inputs[input], SEED, Number(threads));
console.log(ms);
