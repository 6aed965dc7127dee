// The bank of threads/workloads.ts in each library. `run(count)` makes the next transfers of the same stream.
// The peers keep bare numbers, which is their fastest form: an object for each account would cost a draft of its own.
import { pathToFileURL } from "node:url";
import { following, Operations } from "../operations.js";

export const SEED = 1;
const ACCOUNTS = 1024;

const payerOf = (random) => random >>> 22;
const payeeOf = (random) => (random >>> 12) & (ACCOUNTS - 1);
const zeros = () => Array.from({ length: ACCOUNTS }, () => 0);

function move(balances, random) {
  balances[payerOf(random)] -= 1;
  balances[payeeOf(random)] += 1;
}

function runnerOf(transfer) {
  const operations = new Operations(transfer, SEED);
  return (count) => operations.run(count);
}

async function inDrafts(library) {
  const edit = (await import("../ordinary/drafts.js")).editors[library];
  let balances = zeros();
  return {
    run: runnerOf((random) => void (balances = edit(balances, (draft) => move(draft, random)))),
    balances: () => balances,
  };
}

/** Each loads only its own library. */
export const banks = {
  async "ts-atomic"(module) {
    const { create, open, values } = (await import(pathToFileURL(module))).workloads.bank;
    const accounts = create();
    return { run: runnerOf(open(accounts)), balances: () => values(accounts) };
  },

  async Effect() {
    const { Effect, TxRef } = await import("effect");
    const accounts = zeros().map((balance) => TxRef.makeUnsafe(balance));
    const [debit, credit] = [(balance) => balance - 1, (balance) => balance + 1];
    const transfer = (from, to) => Effect.tx(Effect.andThen(TxRef.update(from, debit), TxRef.update(to, credit)));
    let random = SEED;
    // A batch stays in one fiber, as it would in a program that is written with Effect.
    function* batch(count) {
      for (let i = 0; i < count; i++) {
        random = following(random);
        yield* transfer(accounts[payerOf(random)], accounts[payeeOf(random)]);
      }
    }
    return {
      run: (count) => Effect.runSync(Effect.gen(() => batch(count))),
      balances: () => accounts.map((account) => Effect.runSync(TxRef.get(account))),
    };
  },

  immer: () => inDrafts("immer"),
  mutative: () => inDrafts("mutative"),

  async "async-mutex"() {
    const mutex = new (await import("async-mutex")).Mutex();
    const balances = zeros();
    let random = SEED;
    // This takes fewer promises than runExclusive.
    async function run(count) {
      for (let i = 0; i < count; i++) {
        const release = await mutex.acquire();
        try {
          move(balances, (random = following(random)));
        } finally {
          release();
        }
      }
    }
    return { run, balances: () => balances };
  },
};
