import { pathToFileURL } from "node:url";

const SEED = 1;

/** Runs the `<build> <application> <input> <threads>` of the command line, and tells when its timed part starts and ends. */
export async function runObserved({ onStart, onEnd }) {
  const [build, name, input, threads] = process.argv.slice(2);
  const { load, run } = await import(pathToFileURL(`${build}/stamp/harness/run.js`));
  const application = await load(name);
  const { prepare, verify } = application;
  application.prepare = (...args) => {
    const state = prepare(...args);
    onStart();
    return state;
  };
  application.verify = (state) => {
    onEnd();
    return verify(state);
  };
  await run(name, application.inputs[input], SEED, Number(threads));
}
