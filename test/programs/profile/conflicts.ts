// Each victim reads something, lets a rival in another thread commit, and then writes. So its conflict is known exactly.
import { isMainThread } from "node:worker_threads";
import * as api from "ts-atomic";
import { atomic, atomically, irrevocable, openNested, root, shared, stats } from "ts-atomic";
import { Cell } from "../support/cells.js";
import { serve } from "../support/rival.js";
import { action, finish, meanwhile, unnoticed } from "../support/schedule.js";

@shared
class Bank {
  static rate = 1;
  #secret = 0;
  first = 0;
  second = 0;
  readonly map = new api.SharedMap<string, number>([["key", 0]]);
  readonly sorted = new api.SharedSortedMap<number, number>([1, 2, 3, 4, 5, 6, 7, 8].map((key) => [key, 0]));
  readonly queue = new api.SharedQueue<number>();
  readonly counter = new api.SharedCounter();
  readonly lists = new api.SharedMap([["key", new api.SharedArray([0])]]);
  /** Its ends share an entry of the signature, and an orec. */
  readonly long = new api.SharedArray<number>();

  secret(): number {
    return this.#secret;
  }

  changeSecret(): void {
    this.#secret++;
  }
}

const FAR = 2 ** 18;
const bank = root("bank", () => new Bank());
const tags = root("tags", () => new api.SharedSet<string>());
const own = new Cell(0);

type Work = (ints: Int32Array, other: Int32Array) => unknown;
const [ints, other] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(64)));
const races: (() => void)[] = [];

function race(name: string, read: Work, rival: Work): void {
  const ready = action(rival);
  races.push(() => {
    ready(ints, other);
    atomically(
      () => {
        read(ints, other);
        unnoticed.meanwhile();
        own.value++;
      },
      { name },
    );
    finish();
  });
}

const rival =
  (name: string, work: Work): Work =>
  (...arrays) =>
    atomically(() => work(...arrays), { name });

// prettier-ignore
{
  race("field", () => bank.first + bank.second, rival("writer", () => bank.second++));
  race("private", () => bank.secret(), rival("writer", () => bank.changeSecret()));
  race("static", () => Bank.rate, rival("writer", () => Bank.rate++));
  race("lone write", () => bank.first, () => bank.first++);
  race("map", () => bank.map.get("key"), rival("writer", () => bank.map.set("key", 1)));
  race("lone method", () => bank.map.size, () => bank.map.set("other", 1));
  race("sorted map", () => bank.sorted.get(8), rival("writer", () => bank.sorted.set(8, 1)));
  race("queue", () => bank.queue.peek(), rival("writer", () => bank.queue.put(1)));
  race("counter", () => bank.counter.value, rival("writer", () => bank.counter.add()));
  race("root", () => tags.has("new"), rival("writer", () => tags.add("new")));
  race("inner collection", () => bank.lists.get("key")![0], rival("writer", () => bank.lists.get("key")![0]++));
  race("buffer", (ints) => ints[3], rival("writer", (ints) => ints[3]++));
  race("serial rival", () => bank.first, rival("serial", () => irrevocable(() => bank.first++)));
  race("open rival", () => bank.first, rival("open", () => openNested(() => bank.first++)));
  race("bystanders", () => bank.first, (ints, other) => {
    rival("writer", () => bank.first++)(ints, other);
    rival("bystander", () => bank.second++)(ints, other);
  });
  race("two buffers", (ints) => ints[5], (ints, other) => {
    rival("writer", () => (ints[5] = 1))(ints, other);
    rival("bystander", () => (other[5] = 2))(ints, other);
  });
  race("same value", () => bank.first, (ints, other) => {
    rival("writer", () => bank.first++)(ints, other);
    rival("rewriter", () => (bank.first = bank.first + 0))(ints, other);
  });
  race("far element", () => bank.long[0], rival("writer", () => (bank.long[FAR] = 1)));
  race("other word", (ints) => ints[0], rival("writer", (ints) => ints[9]++));
  race("serial bystander", () => bank.first, rival("serial", () => irrevocable(() => bank.second++)));
  race("many commits", () => bank.first, () => { for (let i = 0; i < 1000; i++) bank.second = i; });
}

const changeFirst = action(() => atomically(() => bank.first++, { name: "changer" }));

const inner = atomic(() => {
  const seen = bank.first;
  unnoticed.meanwhile();
  own.value = seen + bank.first;
});

function outer(): void {
  atomic {
    inner();
  }
}

async function acrossAwait(): Promise<void> {
  atomic {
    const seen = bank.first;
    await null;
    meanwhile();
    await null;
    own.value = seen;
  }
}

if (isMainThread) {
  bank.long.length = FAR + 1;
  for (const run of races) run();
  changeFirst();
  outer();
  finish();
  changeFirst();
  await acrossAwait();
  finish();
  console.log(JSON.stringify(stats().aborts));

  // Now the other thread is the one to be held up.
  changeFirst();
  atomically(() => irrevocable(meanwhile), { name: "holder" });
  finish();
} else {
  serve();
}
