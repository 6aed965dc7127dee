import { parentPort, workerData } from "node:worker_threads";
import { pack, unpack } from "ts-atomic";
import * as jobs from "./jobs.js";

const job = Reflect.get(jobs, workerData.name) as (...args: unknown[]) => unknown;
parentPort!.postMessage(pack(await job(...unpack<unknown[]>(workerData.args))));
