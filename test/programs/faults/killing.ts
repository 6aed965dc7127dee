// One death: starts a worker, has it die as planned, and checks what is left.
import assert from "node:assert/strict";
import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import { Piscina } from "piscina";
import { atomically, pack, retry, spawn } from "ts-atomic";
import { isCollecting, isCommitting, isRecovering, slotsOwned } from "./heap.js";
import { type Orders, play, victim } from "./roles.js";
import { blockUntil, eventually, isRaised, makeSignals, nap, raise, Signal } from "./signals.js";
import { audit, Lane, makeStage, step, type Workload } from "./world.js";

export const stage = makeStage();
const { commits } = stage.world;

/** Each starts a victim, and gives the function that kills it. */
const KILLERS = {
  terminate(orders: Orders) {
    const worker = play("victim", orders);
    return () => void worker.terminate();
  },
  "spawn's terminate"(orders: Orders) {
    const thread = spawn(victim, orders);
    return () => void thread.terminate();
  },
  "its parent's death"(orders: Orders) {
    const parent = play("parentOfVictim", orders);
    return () => void parent.terminate();
  },
  "piscina abort"(orders: Orders) {
    const pool = new Piscina({ filename: new URL("roles.js", import.meta.url).href, minThreads: 0, maxThreads: 1 });
    const controller = new AbortController();
    void assert.rejects(pool.run(pack(orders), { signal: controller.signal }), { name: "AbortError" });
    return () => controller.abort();
  },
};

/** The trap that leads to each, and the error that the parent then hears of. */
const ACCIDENTS = {
  "process.exit": { trap: "exit", error: /^$/ },
  "uncaught error": { trap: "throw", error: /Nobody catches this/ },
  "memory limit": { trap: "hoard", error: /ERR_WORKER_OUT_OF_MEMORY/ },
} as const;

export type Way = keyof typeof KILLERS | keyof typeof ACCIDENTS;

export interface Plan {
  readonly way: Way;
  readonly workload: Workload;
  /** Where the victim is stopped, or has its accident. Otherwise it is killed as it works. */
  readonly halfway?: { readonly fuse: number; readonly holdsLock: boolean };
  readonly worksMs?: number;
  /** The killer waits for this, for a while. */
  readonly aim?: "commit" | "collection";
  /** The parent goes on with transactions before it gets back to its event loop. */
  readonly isParentBlocked: boolean;
  /** Another worker is busy on the same data, and the parent sleeps in `retry` until that one has got past the death. */
  readonly hasBystander?: boolean;
}

/** What the heap showed as the worker ended. It tells of the victim only if no other thread ran meanwhile. */
export interface Scene {
  readonly wasCommitting: boolean;
  readonly wasCollecting: boolean;
  readonly wasRecovering: boolean;
  readonly error: string;
}

/** For the next worker to start, by whatever means. It looks ahead of the runtime's own listener, which clears up. */
function nextEnd(): Promise<Scene> {
  return new Promise((resolve) => {
    process.once("worker", (worker) => {
      let error = "";
      worker.on("error", (thrown: Error & { code?: string }) => (error = `${thrown.code} ${thrown.stack}`));
      worker.prependOnceListener("exit", () =>
        resolve({ wasCommitting: isCommitting(), wasCollecting: isCollecting(), wasRecovering: isRecovering(), error }),
      );
    });
  });
}

export function ordersFor(workload: Workload, more?: Partial<Orders>): Orders {
  const signals = makeSignals();
  signals[Signal.Acknowledged] = commits[Lane.Victim];
  return { stage, signals, workload, ...more };
}

/** Resolves once the worker is ready to go. */
export async function start<T>(
  orders: Orders,
  begin: (orders: Orders) => T,
): Promise<{ started: T; ended: Promise<Scene> }> {
  let early: Scene | undefined;
  const ended = nextEnd().then((scene) => (early = scene));
  const started = begin(orders);
  await eventually("the worker is ready", () => early !== undefined || isRaised(orders.signals, Signal.Ready));
  assert.equal(early, undefined);
  return { started, ended };
}

const bystander: Worker = play("bystander", ordersFor("transfer"));
await once(bystander, "message");
bystander.unref();

export const everyoneElseIsGone = (): Promise<void> => eventually("the slots are free", () => slotsOwned() === 2);

/** Gives up quietly, since a kill that misses its aim is still a kill. */
function watchFor(holds: () => boolean, ms: number, napMs: number): void {
  for (const deadline = performance.now() + ms; !holds() && performance.now() < deadline;) if (napMs > 0) nap(napMs);
}

function sleepUntilCommit(lane: Lane): void {
  const before = commits[lane];
  atomically(() => void (commits[lane] === before && retry()), { timeoutMs: 60_000 });
}

/** The victim may outlive the call that kills it, so this goes on until it has been quiet for a while. */
function workThroughDeath({ signals }: Orders): void {
  for (let seen = -1; seen !== (seen = Atomics.load(signals, Signal.Acknowledged));) {
    nap(0.3);
    step(stage, "bufferTransfer", Lane.Parent);
  }
  audit(stage);
}

export async function kill(plan: Plan): Promise<Scene> {
  const { way, workload, halfway, worksMs = 0, aim } = plan;
  const accident = way in ACCIDENTS ? ACCIDENTS[way as keyof typeof ACCIDENTS] : undefined;
  const orders = ordersFor(workload, halfway && { ...halfway, trap: accident?.trap ?? "block" });
  const { signals } = orders;
  stage.world.isVictimsTurn = true;
  const { started: strike, ended } = await start(
    orders,
    KILLERS[accident ? "terminate" : (way as keyof typeof KILLERS)],
  );

  const beside = { signals: makeSignals(), workload };
  if (plan.hasBystander) bystander.postMessage(beside);
  raise(signals, Signal.Go);
  if (halfway) blockUntil(signals, Signal.Trapped);
  else nap(worksMs);
  if (aim === "commit") watchFor(isCommitting, 3, 0);
  if (aim === "collection") watchFor(isCollecting, 100, 0.05);
  if (!accident) strike();

  if (plan.isParentBlocked) {
    if (plan.hasBystander) sleepUntilCommit(Lane.Bystander);
    workThroughDeath(orders);
  }
  const scene = await ended;
  assert.match(scene.error, accident?.error ?? /^$/);
  if (plan.hasBystander) {
    sleepUntilCommit(Lane.Bystander);
    raise(beside.signals, Signal.Release);
    bystander.ref();
    assert.deepEqual(await once(bystander, "message"), [commits[Lane.Bystander]]);
    bystander.unref();
  }

  audit(stage);
  const unacknowledged = commits[Lane.Victim] - signals[Signal.Acknowledged];
  assert.ok(unacknowledged === 0 || (unacknowledged === 1 && !halfway), `${unacknowledged} commits too many`);
  step(stage, "transfer", Lane.Parent);
  await everyoneElseIsGone();
  return scene;
}

/** Kills the lock's holder, and then the worker that has begun to undo its stores. */
export async function killRescuer(isParentBlocked: boolean): Promise<Scene> {
  const [first, second] = [ordersFor("everything", { trap: "block", holdsLock: true }), ordersFor("transfer")];
  const rescuer = await start(second, (orders) => play("auditor", orders));
  const holder = await start(first, (orders) => play("victim", orders));
  raise(first.signals, Signal.Go);
  blockUntil(first.signals, Signal.Trapped);
  void holder.started.terminate();
  raise(second.signals, Signal.Go);
  watchFor(() => isRecovering() || !isCommitting(), 500, 0.05);
  void rescuer.started.terminate();
  if (isParentBlocked) audit(stage);

  const [scene] = await Promise.all([rescuer.ended, holder.ended]);
  assert.equal(scene.error, "");
  audit(stage);
  assert.equal(commits[Lane.Victim], first.signals[Signal.Acknowledged]);
  await everyoneElseIsGone();
  return scene;
}
