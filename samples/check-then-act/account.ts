import { shared } from "ts-atomic";

@shared
export class Account {
  constructor(public balance: number) {}
}

/** Each block is atomic, but another thread can withdraw between the two. */
export function withdraw(account: Account, amount: number): boolean {
  atomic {
    if (account.balance < amount) return false;
  }
  atomic {
    account.balance -= amount;
  }
  return true;
}

export function withdrawSafely(account: Account, amount: number): boolean {
  atomic {
    if (account.balance < amount) return false;
    account.balance -= amount;
  }
  return true;
}
