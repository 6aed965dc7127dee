// A thread that saves now and then, for a process that is killed, or whose main thread is blocked when it is interrupted.
import { workerData } from "node:worker_threads";
import { SAVE_INTERVAL_MS } from "../contract/profile.js";
import { type Destination, Recorder } from "./recorder.js";

const recorder = new Recorder(workerData as Destination);
setInterval(() => recorder.save(), SAVE_INTERVAL_MS);
