// The transfer of accounts.ts, as a transaction of Effect's.
import { Effect, TxRef } from "effect";

export function open(count, balance, quote) {
  const accounts = Array.from({ length: count }, () => TxRef.makeUnsafe(balance));
  const fetchAmount = Effect.promise(() => quote());
  const transfer = (from, to) =>
    Effect.tx(
      Effect.gen(function* () {
        const balance = yield* TxRef.get(accounts[from]);
        const amount = yield* fetchAmount;
        yield* TxRef.set(accounts[from], balance - amount);
        yield* TxRef.update(accounts[to], (other) => other + amount);
      }),
    );
  return {
    // A task stays in one fiber, as it would in a program that is written with Effect.
    repeat: (times, from, to) =>
      Effect.runPromise(
        Effect.gen(function* () {
          for (let i = 0; i < times; i++) yield* transfer(from, to);
        }),
      ),
    balances: () => accounts.map((account) => Effect.runSync(TxRef.get(account))),
  };
}
