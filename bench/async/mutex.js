// The transfer of accounts.ts, under one lock of async-mutex.
import { Mutex } from "async-mutex";

export function open(count, balance, quote) {
  const accounts = Array.from({ length: count }, () => ({ balance }));
  const mutex = new Mutex();
  return {
    transfer: (from, to) =>
      mutex.runExclusive(async () => {
        const payer = accounts[from];
        const { balance } = payer;
        const amount = await quote();
        payer.balance = balance - amount;
        accounts[to].balance += amount;
      }),
    balances: () => accounts.map((account) => account.balance),
  };
}
