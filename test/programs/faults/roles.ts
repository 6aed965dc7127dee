// What workers do. A plain Worker on this file plays the role that its `workerData` names.
import { parentPort, Worker, workerData } from "node:worker_threads";
import { irrevocable, pack, type Packed, pure, unpack } from "ts-atomic";
import { blockUntil, eventually, isRaised, raise, Signal } from "./signals.js";
import { audit, Lane, Link, type Stage, step, type Workload } from "./world.js";

export const KEEPSAKE_BYTES = 16_000;

export interface Orders {
  readonly stage: Stage;
  readonly signals: Int32Array;
  readonly workload: Workload;
  /** What happens halfway through a transaction. Without one, it works until it is killed. */
  readonly trap?: Trap;
  /** How many transactions come before that one. */
  readonly fuse?: number;
  readonly holdsLock?: boolean;
}

const TRAPS = {
  block: (signals: Int32Array): void => blockUntil(signals, Signal.Release),
  exit: (): void => process.exit(1),
  throw(): void {
    throw new Error("Nobody catches this");
  },
  hoard(): void {
    for (const hoard: unknown[] = []; ;) hoard.push(Array<number>(8000).fill(0));
  },
};

export type Trap = keyof typeof TRAPS;

export const spring = pure((trap: Trap, signals: Int32Array) => {
  raise(signals, Signal.Trapped);
  TRAPS[trap](signals);
});

/** The heap fills up with these if the dead keep what they had. */
const keepsakes: Link[] = [];
const takeKeepsake = (): unknown => keepsakes.push(new Link("x".repeat(KEEPSAKE_BYTES)));

export function visit(stage: Stage, workload: Workload): void {
  takeKeepsake();
  step(stage, workload, Lane.Victim);
}

function ready(signals: Int32Array): void {
  takeKeepsake();
  raise(signals, Signal.Ready);
  blockUntil(signals, Signal.Go);
}

export function victim({ stage, signals, workload, trap, fuse = 0, holdsLock }: Orders): void {
  const acknowledge = (commits: number): unknown => Atomics.store(signals, Signal.Acknowledged, commits);
  ready(signals);
  for (let done = 0; trap === undefined || done < fuse; done++) acknowledge(step(stage, workload, Lane.Victim));
  const midway = (): void => (holdsLock ? irrevocable(() => spring(trap, signals)) : spring(trap, signals));
  acknowledge(step(stage, workload, Lane.Victim, midway));
}

/** For piscina. */
export default (orders: Packed<Orders>): void => victim(unpack(orders));

const ROLES = {
  victim,

  parentOfVictim(orders: Orders): void {
    play("victim", orders);
  },

  /** Works from each message until it is released, and then tells how many commits it has made in all. */
  bystander({ stage }: Orders): void {
    parentPort?.on("message", ({ signals, workload }: Orders) => {
      let commits: number;
      do {
        commits = step(stage, workload, Lane.Bystander);
        if (commits % 64 === 0) audit(stage);
      } while (!isRaised(signals, Signal.Release));
      parentPort?.postMessage(commits);
    });
    parentPort?.postMessage(0);
  },

  auditor({ stage, signals }: Orders): void {
    ready(signals);
    audit(stage);
  },

  /** Dies as it commits, at the last moment before it would wake the parent. */
  async failedWaker({ stage, signals, workload }: Orders): Promise<void> {
    const { sleepers } = await import("./heap.js");
    raise(signals, Signal.Ready);
    await eventually("the parent sleeps", () => sleepers() === 1);
    const { notify } = Atomics;
    Atomics.notify = pure((): never => {
      Atomics.notify = notify;
      raise(signals, Signal.Trapped);
      return process.removeAllListeners("exit").exit(1);
    });
    step(stage, workload, Lane.Victim);
  },

  /** Follows that one, and writes to nothing that it had locked. */
  secondWaker({ stage, signals }: Orders): void {
    raise(signals, Signal.Go);
    blockUntil(signals, Signal.Trapped);
    stage.world.isVictimsTurn = true;
  },

  async loadsStatic(): Promise<void> {
    await import("./fatal-static.js");
  },
};

type Role = keyof typeof ROLES;

/** The soak sets ROLES_ENTRY to a copy of this program that starts faster. */
export function play(role: Role, orders: Orders): Worker {
  const resourceLimits = orders.trap === "hoard" ? { maxOldGenerationSizeMb: 16, maxYoungGenerationSizeMb: 2 } : {};
  return new Worker(process.env.ROLES_ENTRY ?? new URL(import.meta.url), {
    workerData: { role, orders: pack(orders) },
    resourceLimits,
  });
}

export const ownOrders = (): Orders => unpack(workerData.orders as Packed<Orders>);

if (workerData?.role !== undefined) void ROLES[workerData.role as Role](ownOrders());
