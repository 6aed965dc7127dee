export interface Bank {
  accounts: { owner: string; balance: number }[];
}

export function transfer(bank: Bank, from: number, to: number, amount: number): Bank {
  atomic {
    const payer = bank.accounts[from];
    bank.accounts[to].balance += amount;
    payer.balance -= amount;
    if (payer.balance < 0) throw new RangeError("Overdrawn");
  }
  return bank;
}
