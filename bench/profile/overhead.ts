// The figures of docs/profile.md: run it with `ts-atomic run`, and again with `--profile`.
import { shared, SharedMap } from "ts-atomic";

@shared
class Account {
  balance = 0;
  next: Account | null = null;
}

const accounts = Array.from({ length: 100 }, () => new Account());
accounts.forEach((account, index) => (account.next = accounts[index + 1] ?? null));
const [from, to] = accounts;
const map = new SharedMap<number, number>();

const cases: Record<string, (round: number) => unknown> = {
  transfer() {
    atomic {
      from.balance--;
      to.balance++;
    }
  },
  "map update"(round) {
    atomic {
      map.set(round & 1023, (map.get(round & 1023) ?? 0) + 1);
    }
  },
  "sum of 100 objects"() {
    atomic {
      let sum = 0;
      for (let account: Account | null = from; account !== null; account = account.next) sum += account.balance;
      return sum;
    }
  },
  "write outside a block": (round) => (from.balance = round),
};

const ROUNDS = 50_000;
for (const [name, run] of Object.entries(cases)) {
  let least = Infinity;
  for (let batch = 0; batch < 15; batch++) {
    const before = process.cpuUsage();
    for (let round = 0; round < ROUNDS; round++) run(round);
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, user + system);
  }
  console.log(`${name}: ${Math.round((least * 1000) / ROUNDS)} ns`);
}
