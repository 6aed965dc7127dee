import { pure } from "ts-atomic";

export function open(count: number, balance: number, quote: () => Promise<number>) {
  const accounts = Array.from({ length: count }, () => ({ balance }));
  const fetchAmount = pure(quote);
  return {
    async transfer(from: number, to: number): Promise<void> {
      atomic {
        const payer = accounts[from];
        const { balance } = payer;
        const amount = await fetchAmount();
        payer.balance = balance - amount;
        accounts[to].balance += amount;
      }
    },
    balances: (): number[] => accounts.map((account) => account.balance),
  };
}
