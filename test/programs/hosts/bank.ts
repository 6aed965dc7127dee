import { shared, spawn } from "ts-atomic";
import type { Owner } from "./owner.js";

@shared
export class Account {
  constructor(
    readonly owner: Owner,
    public balance: number,
  ) {}
}

export function pay(from: Account, to: Account, times: number): string {
  for (let i = 0; i < times; i++) {
    atomic {
      from.balance -= 1;
      to.balance += 1;
    }
  }
  // Of a class that no JavaScript of the worker imports.
  return from.owner.shout();
}

export async function delegate(from: Account, to: Account, times: number): Promise<string> {
  return spawn(pay, from, to, times);
}
