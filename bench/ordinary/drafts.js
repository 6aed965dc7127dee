// The transfer of transfer.ts, on the libraries that make an edit all or nothing with a draft. Neither freezes.
import { produce, setAutoFreeze } from "immer";
import { create } from "mutative";

setAutoFreeze(false);

export const editors = { immer: produce, mutative: create };

const transferWith = (edit) => (bank, from, to, amount) =>
  edit(bank, ({ accounts }) => {
    const payer = accounts[from];
    accounts[to].balance += amount;
    payer.balance -= amount;
    if (payer.balance < 0) throw new RangeError("Overdrawn");
  });

export const immer = transferWith(editors.immer);
export const mutative = transferWith(editors.mutative);
