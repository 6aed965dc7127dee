// Every spelling and every outcome, in one thread.
import { atomic, atomically, retry, shared, SharedArray, stats, untracked } from "ts-atomic";
import { crowd } from "./crowd.js";

@shared
class Account {
  balance = 0;

  @atomic
  deposit(): void {
    this.balance++;
  }

  @atomic({ name: "named method" })
  named(): void {
    this.balance++;
  }

  @atomic({ timeoutMs: 30 })
  withdraw(): void {
    if (this.balance < 1e9) retry();
  }

  @atomic
  async later(): Promise<void> {
    this.balance += await 1;
  }
}

const account = new Account();
const items = new SharedArray(Array.from({ length: 300 }, () => 0));
const bump = (): number => account.balance++;
const literal = atomic(() => bump());
const wrapped = atomic(bump);
const asynchronous = atomic(async () => void (await 0), { name: "named async" });

function block(): void {
  atomic {
    literal();
  }
}

function immediate(): void {
  atomically(() => bump());
}

async function awaiting(): Promise<void> {
  atomic {
    await 0;
  }
}

function large(): void {
  atomic {
    for (let i = 0; i < 300; i++) items[i] = i;
  }
}

function throwing(): void {
  atomic {
    bump();
    throw new Error("expected");
  }
}

function leaving(): void {
  atomic {
    bump();
    untracked(bump);
  }
}

// First, since a block that leaves the fast path takes those with the same site along.
crowd();
account.deposit();
account.named();
await account.later();
literal();
wrapped();
await asynchronous();
block();
immediate();
await awaiting();
atomically(bump);
for (const name of ["one", "two", "two"]) atomically(bump, { name });
for (let i = 0; i < 40; i++) large();
leaving();
for (const fail of [throwing, () => account.withdraw()]) {
  try {
    fail();
  } catch {
    continue;
  }
}
console.log(JSON.stringify({ ...stats(), heapBytes: undefined }));

// Ordinary data, which something else changes while an async transaction awaits.
let total = 0;
const cart = new (class Cart {
  size = 0;
})();
const prices = new Map([["key", 0]]);

async function race(name: string, read: () => unknown, rival: () => unknown): Promise<void> {
  let open!: () => void;
  const gate = new Promise<void>((resolve) => (open = resolve));
  const victim = atomically(
    async () => {
      read();
      await gate;
    },
    { name },
  );
  await rival();
  open();
  await victim;
}

// prettier-ignore
{
  await race("variable", () => total, () => atomically(async () => void total++, { name: "async writer" }));
  await race("property", () => cart.size, () => atomically(() => cart.size++, { name: "writer" }));
  await race("entry", () => prices.get("key"), () => (atomically(() => cart.size++), prices.set("key", 1)));
}
