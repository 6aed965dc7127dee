// What the workers run.
import { atomically, irrevocable, retry, root, shared, SharedQueue, spawn } from "ts-atomic";

@shared
export class Account {
  static opened = 0;
  note: string | bigint = "";

  constructor(public balance: number) {
    Account.opened++;
  }
}

export function pay(from: Account, to: Account, times: number): number {
  for (let i = 0; i < times; i++) {
    atomic {
      from.balance -= 1;
      to.balance += 1;
    }
  }
  return times;
}

export function open(balance: number): Account {
  return new Account(balance);
}

export function noteOf(account: Account): string | bigint {
  return account.note;
}

/** Blocks, which a worker may. */
export function double(from: SharedQueue<number>, to: SharedQueue<number>, count: number): void {
  for (let i = 0; i < count; i++) {
    atomic {
      to.put(2 * from.take());
    }
  }
}

export async function payByProxy(from: Account, to: Account, times: number): Promise<number> {
  const [one, other] = await Promise.all([spawn(pay, from, to, times), spawn(pay, from, to, times)]);
  return one + other;
}

/** Returns at once, and leaves its worker at it. */
export function payLater(from: Account, to: Account): void {
  void spawn(pay, from, to, 1);
}

export function blockOnOwnWorker(from: Account, to: Account): void {
  void spawn(pay, from, to, 1);
  atomic {
    if (to.balance === 0) retry();
  }
}

export function payForEver(from: Account, to: Account): void {
  for (;;) pay(from, to, 1);
}

export async function payForEverByProxy(from: Account, to: Account): Promise<void> {
  await spawn(payForEver, from, to);
}

export function breed(): Promise<never> {
  return spawn(breed);
}

export function fail(): never {
  throw Object.assign(new RangeError("too far"), { limit: 7 });
}

export function failInTimer(): Promise<never> {
  return new Promise(() => setTimeout(fail));
}

export function failUnheard(): Promise<never> {
  void Promise.reject(new Error("unheard"));
  return new Promise(() => {});
}

export function returnFunction(): unknown {
  return () => {};
}

export function closeEarly(): Promise<never> {
  close();
  return new Promise(() => {});
}

export const treasury = (): Account => root("treasury", () => new Account(100));

/** Stops for good with the lock held, and with half of a payment stored in the heap and in a buffer. */
export function hangHalfway(from: Account, ledger: Int32Array, hasHung: () => void): void {
  atomically(() => {
    from.balance -= 1;
    ledger[0] -= 1;
    irrevocable(() => {
      hasHung();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });
  });
}

/** Makes far more than a small heap holds, and keeps little. */
export function litter(queue: SharedQueue<Account>): void {
  for (let i = 0; i < 500_000; i++) {
    atomic {
      queue.put(new Account(i));
      queue.take();
    }
  }
}
