// As much of Node as the runner of the differential fixtures uses, for a Web Worker. As a worker's entry point, it loads
// the module that it is sent.
import { joinHeap } from "ts-atomic/join";

export let workerData;
export const isMainThread = globalThis.name === "main";
export const parentPort = globalThis;

let files;
export const readFileSync = (path) => files[path];
export const pathToFileURL = (path) => `/${path}`;

export const once = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

let shareHeap;

export class Worker extends globalThis.Worker {
  constructor(url, { workerData }) {
    super(import.meta.url, { type: "module" });
    shareHeap(this).postMessage({ url: String(url), workerData, files });
  }

  unref() {}
}

// Ahead of `joinHeap`, which would hold it back.
const orders = new Promise((resolve) =>
  globalThis.addEventListener("message", ({ data }) => data.url && resolve(data)),
);

async function load() {
  const { url, env, ...rest } = await orders;
  ({ files, workerData } = rest);
  Object.assign(globalThis, env, { process: { stdout: { write: (text) => globalThis.postMessage({ text }) } } });
  ({ shareHeap } = await import("ts-atomic"));
  await import(url);
}

if (isMainThread) load().catch((error) => globalThis.postMessage({ error: error.stack }));
else joinHeap(load);
