// Cases for an isolated page.
import { atomically, pack, retry, SharedQueue, shareHeap, spawn, stats, unpack } from "ts-atomic";
import * as jobs from "./jobs.js";
import { Account, pay } from "./jobs.js";
import { refusalOf } from "./refusals.js";

const until = (isTrue: () => boolean): Promise<void> =>
  atomically(async () => {
    if (!isTrue()) retry();
  });

const next = <T>(worker: Worker, type: "message" | "error" = "message"): Promise<T> =>
  new Promise((resolve) => {
    const listener = (event: Event): void => {
      event.preventDefault();
      resolve(event instanceof MessageEvent ? event.data : (event as ErrorEvent).message);
    };
    worker.addEventListener(type, listener, { once: true });
  });

const joiner = (): Worker => new Worker(new URL("./own-entry.ts", import.meta.url), { type: "module" });

export async function transfers() {
  const [alice, bob] = [new Account(100), new Account(100)];
  let isDone = false;
  const workers = Promise.all([spawn(pay, alice, bob, 100_000), spawn(pay, bob, alice, 100_000)]);
  void workers.finally(() => (isDone = true));
  const totals = new Set<number>();
  let paid = 0;
  while (!isDone) {
    totals.add(await atomically(async () => alice.balance + bob.balance));
    paid += pay(alice, bob, 100);
    await new Promise((resolve) => setTimeout(resolve));
  }
  const { htm, stm, serial } = stats().commits;
  return {
    returned: await workers,
    totals: [...totals],
    balances: [alice.balance + paid, bob.balance - paid],
    countsAll: htm + stm + serial > 200_000,
  };
}

export async function values() {
  const before = Account.opened;
  const account = await spawn(jobs.open, 7);
  const notes = ["\x80\xff".repeat(5000), "\ud800 é ✓".repeat(999), -(7n ** 9000n)];
  const kept = [];
  for (const note of notes) {
    account.note = note;
    kept.push((await spawn(jobs.noteOf, account)) === note);
  }
  return { isAccount: account instanceof Account, opened: Account.opened - before, kept };
}

export async function waiting() {
  const [there, back] = [new SharedQueue<number>(), new SharedQueue<number>()];
  const worker = spawn(jobs.double, there, back, 3);
  const answers = [];
  for (const number of [1, 2, 3]) {
    there.put(number);
    answers.push(await atomically(async () => back.take()));
  }
  await worker;
  return answers;
}

export async function nested() {
  const [from, to] = [new Account(0), new Account(0)];
  const paid = await spawn(jobs.payByProxy, from, to, 1000);
  await spawn(jobs.payLater, from, to);
  await until(() => to.balance > paid);
  return [paid, from.balance, to.balance];
}

export function blockedParent() {
  return refusalOf(() => spawn(jobs.blockOnOwnWorker, new Account(0), new Account(0)));
}

export function breeding() {
  return refusalOf(() => spawn(jobs.breed));
}

export async function errors() {
  const error = await spawn(jobs.fail).catch((error: RangeError & { limit: number }) => error);
  return {
    thrown: [error instanceof RangeError, error.message, error.limit],
    inTimer: await refusalOf(() => spawn(jobs.failInTimer)),
    unheard: await refusalOf(() => spawn(jobs.failUnheard)),
    result: await refusalOf(() => spawn(jobs.returnFunction)),
    argument: await refusalOf(() => spawn(jobs.open, document.body as never)),
    closed: await refusalOf(() => spawn(jobs.closeEarly)),
  };
}

export function spawnOnce() {
  return refusalOf(() => spawn(jobs.open, 1));
}

export async function termination() {
  const [from, to, other, late] = [new Account(0), new Account(0), new Account(0), new Account(0)];
  const threads = [spawn(jobs.payForEver, from, to), spawn(jobs.payForEverByProxy, from, other)];
  await until(() => to.balance > 0 && other.balance > 0);
  threads.push(spawn(jobs.payForEver, from, late));
  await Promise.all(threads.reverse().map((thread) => thread.terminate()));
  const before = from.balance;
  await spawn(jobs.open, 0);
  return {
    rejections: await Promise.all(threads.map((thread) => refusalOf(() => thread))),
    total: atomically(() => from.balance + to.balance + other.balance),
    movedSince: from.balance - before,
    neverBegan: late.balance === 0,
  };
}

export async function ownWorker() {
  const [worker, account] = [shareHeap(joiner()), new Account(0)];
  worker.postMessage({ order: "pay", parcel: pack(account) });
  const treasury = unpack<Account>(await next(worker));
  worker.terminate();
  return [treasury === jobs.treasury(), account.balance];
}

export async function killedWorker() {
  const [worker, account, ledger] = [shareHeap(joiner()), new Account(10), new Int32Array(new SharedArrayBuffer(4))];
  worker.postMessage({ order: "hang", parcel: pack(account), ledger });
  await next(worker);
  const halfway = Atomics.load(ledger, 0);
  worker.terminate();
  return { halfway, afterwards: await atomically(async () => [account.balance, ledger[0]]) };
}

export async function strayWorkers() {
  const stray = new Worker(new URL("./own-work.ts", import.meta.url), { type: "module" });
  const hasty = shareHeap(new Worker(new URL("./hasty-entry.ts", import.meta.url), { type: "module" }));
  const forgotten = joiner();
  for (const worker of [stray, forgotten]) worker.postMessage({ order: "pay", parcel: pack(new Account(0)) });
  const refusals = await Promise.all([next(stray), next(hasty, "error"), next(forgotten, "error")]);
  for (const worker of [stray, hasty, forgotten]) worker.terminate();
  return refusals;
}

export const engine = (): string => stats().engine;

export function garbage() {
  const queue = new SharedQueue<Account>();
  return refusalOf(() => Promise.all([spawn(jobs.litter, queue), spawn(jobs.litter, queue)]));
}

/** While a worker is at its job. */
export async function locksHeld() {
  const [there, back] = [new SharedQueue<number>(), new SharedQueue<number>()];
  void spawn(jobs.double, there, back, 2);
  there.put(1);
  await atomically(async () => back.take());
  return (await navigator.locks.query()).held?.length;
}
