import type { Worker } from "node:worker_threads";
import { AtomicError } from "../../errors.js";
import type { Broadcast, Inheritance, Messageable, Running, Starter } from "../platform.js";
import { nodeModule } from "./modules.js";
import { ownFile } from "./own-files.js";
import { moduleUrl } from "./process.js";

const threads = nodeModule("worker_threads");
const { BroadcastChannel, MessageChannel, receiveMessageOnPort } = threads;

export const { isMainThread, threadId } = threads;

const KEY = "ts-atomic";

export const inherited = threads.getEnvironmentData(KEY) as Inheritance | undefined;

/** It reaches every later worker, by whatever means that is started. */
export function bequeath(inheritance: Inheritance): void {
  threads.setEnvironmentData(KEY, inheritance);
}

export const handHeapTo: (worker: Messageable) => void = () => {};

export function ownStarter(): Starter | undefined {
  const entry = ownFile("worker.js");
  return entry && ((options) => new threads.Worker(entry, options));
}

export function isMainModule(url: string): boolean {
  try {
    return moduleUrl(nodeModule("fs").realpathSync(process.argv[1])) === url;
  } catch {
    return false;
  }
}

export function startWorker(starter: Starter, job: unknown, name: string): Running {
  // A channel of its own leaves `parentPort` to the program.
  const { port1: port, port2 } = new MessageChannel();
  const worker = starter({ workerData: { job, port: port2 }, transferList: [port2] }) as Worker;
  return {
    threadId: worker.threadId,
    report: new Promise((resolve, reject) => {
      port.once("message", resolve);
      worker.once("error", reject);
      worker.once("exit", (code) => {
        const late = receiveMessageOnPort(port);
        port.close();
        if (late !== undefined) return resolve(late.message);
        reject(new AtomicError("TERMINATED", `The worker for ${name} ended, with code ${code}, before it returned.`));
      });
    }),
    onEnd: (listener) => void worker.once("exit", listener),
    async terminate(prepare): Promise<void> {
      await prepare();
      await worker.terminate();
    },
  };
}

export function openBroadcast<Message>(name: string, hear: (message: Message) => void): Broadcast<Message> {
  const channel = new BroadcastChannel(name);
  channel.unref();
  channel.onmessage = (event): void => hear((event as { data: Message }).data);
  // Kept until it has been heard, since the stack may overflow in between.
  let next: { message: unknown } | undefined;
  return {
    send: (message) => channel.postMessage(message),
    catchUp(): void {
      // Bun and Deno read a channel only from the event loop, and Deno throws if it is asked.
      if (process.versions.deno) return;
      for (; (next ??= receiveMessageOnPort(channel as never)); next = undefined) hear(next.message as Message);
    },
  };
}
