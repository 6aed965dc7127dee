// Another thread has made an object of more than half the heap, and this one needs that room.
import { once } from "node:events";
import { MessageChannel, Worker } from "node:worker_threads";
import { pack } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Holder, isCode, liveBytes, scribble, useRoom } from "./items.js";
import { announce, newSignal, resultOf, sleepWhile, start, Step } from "./jobs.js";

const gate = new Holder();

function started(name: string, ...args: unknown[]): [Worker, Int32Array] {
  liveBytes();
  const signal = newSignal();
  const worker = start(name, signal, ...args);
  sleepWhile(signal, Step.Start);
  return [worker, signal];
}

async function takeRoomFrom(name: string): Promise<void> {
  const [worker, signal] = started(name);
  useRoom(0.6);
  scribble();
  announce(signal, Step.Go);
  await Promise.all([resultOf(worker), once(worker, "exit")]);
}

await cases({
  "it sleeps, having disposed of it": () => takeRoomFrom("sleep"),

  "it spins on the fast path, having lost its handle": () => takeRoomFrom("spin"),

  async "it waits in retry, having lost its handle"() {
    const [worker] = started("wait", gate);
    useRoom(0.6);
    scribble();
    gate.value = true;
    await Promise.all([resultOf(worker), once(worker, "exit")]);
  },

  async "it idles in its event loop, having lost its handle"() {
    liveBytes();
    const [signal, { port1, port2 }] = [newSignal(), new MessageChannel()];
    const worker = new Worker(new URL("plain-worker.js", import.meta.url), {
      workerData: { name: "idle", args: pack([signal, port2]) },
      transferList: [port2],
    });
    sleepWhile(signal, Step.Start);
    useRoom(0.6);
    scribble();
    port1.postMessage("wake");
    await Promise.all([resultOf(worker), once(worker, "exit")]);
  },

  async "it has ended, and this thread has not yielded since"() {
    const [worker] = started("end");
    // The signal comes from the worker's last listener, so its end is only moments away.
    for (let tries = 0; ; tries++) {
      try {
        useRoom(0.6);
        break;
      } catch (error) {
        if (!isCode(error, "HEAP_FULL") || tries === 200) throw error;
      }
    }
    await once(worker, "exit");
  },

  async "it still holds it, until it is terminated"() {
    const [worker] = started("hold");
    isRefusal(
      thrownBy(() => useRoom(0.6)),
      "HEAP_FULL",
      /after a collection/,
    );
    await worker.terminate();
    useRoom(0.6);
  },

  async "its exit listeners still have their objects"() {
    const report = new Holder();
    const [worker, signal] = started("useAtExit", report);
    scribble();
    announce(signal, Step.Go);
    await once(worker, "exit");
    same(report.value, "whole");
  },
});
