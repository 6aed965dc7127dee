import { shared } from "ts-atomic";

/** An ordinary class, except that every thread sees the same instances. */
@shared
export class Account {
  constructor(
    readonly owner: string,
    public balance: number,
  ) {}
}

/** Correct on one thread. On two, each can overwrite a balance that the other has just changed. */
export function move(from: Account, to: Account, amount: number): void {
  if (from.balance < amount) return;
  from.balance -= amount;
  to.balance += amount;
}

/** Correct on any number of threads. `move` needs no annotation: the compiler follows the call. */
export function transfer(from: Account, to: Account, amount: number): void {
  atomic {
    move(from, to, amount);
  }
}

/** Reads all the balances as of one moment. */
export function total(accounts: readonly Account[]): number {
  let sum = 0;
  atomic {
    for (const account of accounts) sum += account.balance;
  }
  return sum;
}
