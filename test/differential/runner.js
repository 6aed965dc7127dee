// Runs in the folder of a built project, and prints what became of each trial of each fixture.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { describe } from "./describe.js";

async function load(name) {
  const module = await import(pathToFileURL(`out/${name}.js`));
  return module.default ?? module;
}

const { families, shapes, sharedNames, asWritten } = JSON.parse(readFileSync("plan.json", "utf8"));
const { trial, Caught, disturb, regainFastPath, stats } = await load("support/trial");
const { later } = await load("support/drivers");
const [IDLE, ASKED] = [0, 1];

function serveAsRival(signal) {
  parentPort.postMessage("ready");
  for (;;) {
    while (Atomics.load(signal, 0) === IDLE) Atomics.wait(signal, 0, IDLE);
    disturb();
    Atomics.store(signal, 0, IDLE);
    Atomics.notify(signal, 0);
  }
}

async function startRival() {
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const rival = new Worker(new URL(import.meta.url), { workerData: signal });
  await once(rival, "message");
  rival.unref();
  trial.awaitRival = () => {
    Atomics.store(signal, 0, ASKED);
    Atomics.notify(signal, 0);
    while (Atomics.load(signal, 0) === ASKED) Atomics.wait(signal, 0, ASKED);
  };
}

function outcomeOf(run) {
  try {
    const result = run();
    return result instanceof Caught ? { threw: result.error } : { result };
  } catch (error) {
    return { threw: error };
  }
}

function observe(run, mode) {
  const before = prepare(mode);
  return conclude(outcomeOf(run), before);
}

function prepare(mode) {
  Object.assign(trial, { mode, arrivals: 0, state: undefined, trace: [] });
  return stats().commits;
}

function conclude(outcome, before) {
  const after = stats().commits;
  const path = ["serial", "stm", "htm"].find((name) => after[name] > before[name]);
  if (outcome.threw?.name === "AtomicError") outcome.threw = outcome.threw.code;
  if (typeof outcome.result === "function")
    outcome.afterwards = [outcomeOf(outcome.result), outcomeOf(() => later(outcome.result))];
  const state = { ...trial.state, ...(trial.state?.peek && { peek: outcomeOf(trial.state.peek) }), trace: trial.trace };
  // Described together when it commits, so that the identity of what is in both is compared too.
  const threw = "threw" in outcome;
  return {
    threw,
    path,
    arrivals: trial.arrivals,
    outcome: describe(threw ? outcome.threw : [outcome, state], sharedNames),
    state: describe(state, sharedNames),
  };
}

/** A state's `peek` may itself change something, as by advancing an iterator. */
function canPeekTwice(setUp) {
  const state = setUp();
  const look = () => describe([state.peek && outcomeOf(state.peek), state], sharedNames);
  const untouched = describe(state, sharedNames);
  return look() === look() && describe(state, sharedNames) === untouched;
}

/** Also tells the first thing that showed while the transaction awaited. A plain write makes it restart. */
async function observeAsync(run, mode, peeks) {
  const before = prepare(mode === "restart" ? "commit" : mode);
  const seen = new Set();
  trial.meanwhile = (isLast) => {
    if (asWritten) return;
    const state = trial.watched();
    seen.add(describe([state, peeks && state.peek && outcomeOf(state.peek), trial.trace], sharedNames));
    if (isLast && mode === "restart" && ++trial.arrivals === 1) trial.mode = "again";
  };
  const outcome = await run().then(
    (result) => ({ result }),
    (error) => ({ threw: error }),
  );
  return { ...conclude(outcome, before), shown: [...seen][1] };
}

async function trialsOf(module, name) {
  const trials = { before: observe(() => void (trial.state = module[`${name}$setUp`]()), "commit") };
  for (const shape of shapes.filter((one) => one.startsWith("async"))) {
    const peeks = canPeekTwice(module[`${name}$setUp`]);
    for (const mode of asWritten ? ["commit"] : ["commit", "throw", "restart"]) {
      trials[`${shape} ${mode}`] = await observeAsync(module[`${name}$${shape}`], mode, peeks);
    }
  }
  for (const shape of shapes.filter((one) => !one.startsWith("async"))) {
    const run = (mode) => (trials[`${shape} ${mode}`] = observe(module[`${name}$${shape}`], mode));
    const { path } = run("commit");
    if (asWritten) continue;
    run("throw");
    if (shape === "callee" || shape === "closure") ["again", "outside"].forEach(run);
    // Nothing can restart a transaction that holds the lock from its start.
    if (path === "serial" || stats().engine === "lock") continue;
    run("restart");
    regainFastPath();
  }
  return trials;
}

if (!isMainThread) serveAsRival(workerData);
if (!asWritten) await startRival();
const report = {};
for (const [family, names] of Object.entries(families)) {
  const module = await load(family);
  for (const name of names) report[`${family}/${name}`] = await trialsOf(module, name);
}
process.stdout.write(JSON.stringify(report));
