// Cases for one thread, on any page.
import { atomically, orElse, pack, retry, SharedMap, shareHeap } from "ts-atomic";
import { Account } from "./jobs.js";
import { refusalOf } from "./refusals.js";

class Undo extends Error {}

function undone(body: () => void): void {
  try {
    atomic {
      body();
      throw new Undo();
    }
  } catch (error) {
    if (!(error instanceof Undo)) throw error;
  }
}

export function rollback() {
  const [list, map, date, bytes] = [[1, 2, 3], new Map([["a", 1]]), new Date(5), new Uint8Array(2)];
  const [account, table] = [new Account(1), new SharedMap<string, number>()];
  undone(() => {
    list.reverse().push(4);
    map.set("b", 2).delete("a");
    date.setTime(6);
    bytes.fill(9);
    account.balance++;
    table.set("key", 1);
  });
  return [list, [...map], date.getTime(), [...bytes], account.balance, table.size];
}

export async function races() {
  const stock = new Map([["tea", 1]]);
  const buy = (): Promise<string> =>
    atomically(async () => {
      const left = stock.get("tea") ?? 0;
      await null;
      stock.set("tea", Math.max(left - 1, 0));
      return left > 0 ? "sold" : "sold out";
    });
  return Promise.all([buy(), buy()]);
}

export async function wakes() {
  const [account, door] = [new Account(0), { isOpen: false }];
  const waits = [atomically(async () => account.balance || retry()), atomically(async () => door.isOpen || retry())];
  await new Promise((resolve) => setTimeout(resolve));
  account.balance = 5;
  atomic {
    door.isOpen = true;
  }
  return Promise.all(waits);
}

export async function blocking() {
  const account = new Account(0);
  const take = (): number => {
    account.note = "tried";
    return account.balance || retry();
  };
  return [await refusalOf(() => atomically(take)), account.note, orElse(take, () => -1)];
}

export async function sharing() {
  return [await refusalOf(() => pack(new Account(0))), await refusalOf(() => shareHeap({} as Worker))];
}

/** As from a library, its traps are not compiled. They show other values than it stores, and ignore falling ones. */
const ratchet = new Function(
  "target",
  `return new Proxy(target, {
    get: (_, key) => (key !== "length" && typeof target[key] === "number" ? target[key] * 10 : target[key]),
    set: (_, key, value) => value < target[key] || Reflect.set(target, key, value),
  });`,
) as <T>(target: T) => T;

export async function proxies() {
  const [record, short, long] = [{ n: 1 }, [1, 2], Array.from({ length: 40 }, () => 1)];
  const views = [ratchet(record), ratchet(short), ratchet(long)] as const;
  const raise = (): void => {
    views[0].n = 5;
    views[1][0] = 5;
    views[1].push(6);
    views[2].fill(5);
  };
  const look = (): unknown => [record.n, [...short], [...new Set(long)]];
  undone(raise);
  const afterRollback = look();
  const committed = atomically(async () => {
    raise();
    await null;
  });
  const meanwhile = look();
  await committed;
  return { afterRollback, meanwhile, afterCommit: look() };
}

export async function builtIns() {
  const element = document.createElement("p");
  const hidden = (fn: unknown) => (): unknown => atomically(() => (fn as () => unknown)());
  const uncompiled = new Proxy(new Function("return (a, b) => globalThis.ran = true")(), {});
  return {
    allowed: atomically(() => [
      performance.now() > 0,
      structuredClone(new Set([1])).size,
      new URL("/a?b=1", "https://example.org").searchParams.get("b"),
      new TextDecoder().decode(new TextEncoder().encode("é")),
      crypto.randomUUID().length,
      atob(btoa("x")),
      element.tagName,
    ]),
    refused: [
      await refusalOf(() => atomically(() => void (element.textContent = "changed"))),
      await refusalOf(hidden(fetch)),
      await refusalOf(hidden(requestAnimationFrame)),
      await refusalOf(hidden(element.remove.bind(element))),
      await refusalOf(hidden(uncompiled)),
    ],
    untouched: [element.textContent, "ran" in globalThis],
  };
}

export async function namedProperties() {
  const element = document.createElement("p");
  element.style.color = "red";
  element.dataset.old = localStorage.old = "1";
  const write = (): void => {
    element.dataset.old = element.dataset.added = localStorage.old = localStorage.added = "2";
    element.style.color = "blue";
  };
  const outcome = await refusalOf(() => undone(write));
  return [outcome, element.outerHTML, { ...localStorage }];
}

export function printing() {
  const [state, account] = [{ list: [1], map: new Map([[1, { n: 1 }]]) }, new Account(3)];
  atomic {
    console.log("%cat the call", "color: red", state, account);
    state.list.push(2);
    state.map.get(1)!.n++;
    account.balance++;
  }
}
