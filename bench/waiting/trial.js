// node trial.js <module> <hand-off|sleep> [channel]: prints the measurement as JSON.
import { once } from "node:events";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { isMainThread, MessagePort, Worker, workerData } from "node:worker_threads";
import { rateOf } from "../timing.js";
import { channels } from "./channels.js";

const ITEMS = 5000;
const CELLS = 1024;
const SPAN_MS = 200;

const [module, kind, name] = process.argv.slice(2);
const programs = await import(pathToFileURL(module));
const { pack, unpack, stats } = await import(pathToFileURL(createRequire(module).resolve("ts-atomic")));
const channel = channels(programs)[name];

function startWorker(value) {
  const isPort = value instanceof MessagePort;
  const data = isPort ? { workerData: value, transferList: [value] } : { workerData: pack(value) };
  return once(new Worker(new URL(import.meta.url), { argv: process.argv.slice(2), ...data }), "exit");
}

/** Microseconds an item, after as many again to warm up. */
async function handOff() {
  const [near, far] = channel.ends();
  const ended = startWorker(far);
  await channel.receive(near, ITEMS);
  const start = performance.now();
  const sum = await channel.receive(near, ITEMS);
  const elapsed = performance.now() - start;
  if (sum !== (ITEMS * (ITEMS - 1)) / 2) throw new Error(`${name} delivered other items than it was given`);
  await ended;
  return (elapsed * 1000) / ITEMS;
}

/** What a sleeper costs: the share of a core that the whole process uses, and a writer's transactions a second. */
async function sleeper() {
  const [gate, ...cells] = Array.from({ length: CELLS + 2 }, () => new programs.Cell());
  const rate = () => rateOf(() => programs.moveAround(cells), SPAN_MS) * CELLS;
  rate();
  const before = rate();
  const ended = startWorker(gate);
  while (stats().aborts.retry === 0) await sleep(10);
  await sleep(SPAN_MS);
  const [usage, start] = [process.cpuUsage(), performance.now()];
  await sleep(5 * SPAN_MS);
  const { user, system } = process.cpuUsage(usage);
  const share = (user + system) / 1000 / (performance.now() - start);
  rate();
  const during = rate();
  gate.value = 1;
  await ended;
  rate();
  return { share, before, during, after: rate() };
}

if (isMainThread) {
  console.log(JSON.stringify(await (kind === "sleep" ? sleeper() : handOff())));
} else {
  const value = workerData instanceof MessagePort ? workerData : unpack(workerData);
  if (kind === "sleep") programs.awaitValue(value);
  else for (let round = 0; round < 2; round++) await channel.send(value, ITEMS);
}
