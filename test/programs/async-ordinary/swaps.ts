// Writes that are taken out at an await and made again after it, while others use the same objects.
import assert from "node:assert/strict";
import { atomically, pure } from "ts-atomic";
import { cases, isRefusal, same } from "../support/cases.js";
import { awaiting } from "./meanwhile.js";

function* naturals(): Generator<number> {
  for (let n = 0; ; n++) yield n;
}

function fill(record: Record<string, number>): void {
  record.first = 1;
}

/** Goes through a Map, changing it as it goes. `between` is where a transaction awaits. */
function* churn(map: Map<number, number>, seed: number): Generator<number> {
  let steps = 0;
  for (const [key, value] of map) {
    yield key * 100 + value;
    for (let i = 0; i < 2; i++) {
      seed = (seed * 48271) % 2147483647;
      if (seed % 5 < 2) map.delete((seed >> 4) % 8);
      else if (steps < 20) map.set((seed >> 4) % 8, steps);
    }
    yield ++steps;
  }
}

await cases({
  async "different keys of one collection do not conflict, and keep their order"() {
    const map = new Map(Object.entries({ a: 1, b: 2, c: 3, d: 4 }));
    const set = new Set(["a", "b", "c"]);
    const record: Record<string, number> = { a: 1, b: 2, c: 3 };
    const bytes = new Uint8Array(2);
    const { attempts } = await awaiting(
      () => {
        map.set("x", 1).delete("a");
        map.set("a", 5).set("y", 1).set("b", 7);
        set.add("x").delete("a");
        record.x = 1;
        delete record.a;
        bytes[0] = 1;
      },
      () => {
        same([...map.keys(), ...set, ...Object.keys(record), bytes[0]].join(""), "abcdabcabc0");
        atomically(() => map.delete("c"));
        map.set("z", 1);
        set.add("z").delete("b");
        record.z = 1;
        delete record.b;
        bytes[1] = 2;
      },
    );
    same(attempts, 1);
    same([...map].join(" "), "b,7 d,4 z,1 x,1 a,5 y,1");
    same([[...set], Object.keys(record), [...bytes]].join(" "), "c,z,x c,z,x 1,2");
  },

  async "an append goes after one that was made meanwhile"() {
    const list = [1];
    const { result } = await awaiting(
      () => list.push(3),
      () => list.push(2),
    );
    same([result, list], [3, [1, 2, 3]]);
  },

  async "a write to an object that was frozen meanwhile fails"() {
    const writes: ((list: number[]) => unknown)[] = [
      (list) => (list[0] = 2),
      (list) => Object.assign(list, { added: 2 }),
      (list) => list.push(2),
      (list) => list.fill(2),
    ];
    for (const write of writes) {
      const list = new Array<number>(40).fill(1);
      const writing = awaiting(
        () => write(list),
        () => Object.freeze(list),
      );
      await assert.rejects(writing, TypeError);
    }
  },

  async "a freeze waits for its own commit"() {
    const [record, other] = [{ n: 1 }, { n: 1 }];
    await awaiting(
      () => Object.freeze(record),
      () => {
        atomically(() => Object.freeze(other));
        same(Object.isFrozen(record), false);
      },
    );
    same(Object.isFrozen(record), true);
  },

  async "keys stay in the order in which they were added"() {
    const old: Record<string, number> = {};
    const { result } = await awaiting(
      () => {
        const made: Record<string, number> = {};
        fill(made);
        made.second = 2;
        old.outer = old.inner = 1;
        return made;
      },
      () => {},
    );
    same([...Object.keys(result), ...Object.keys(old)], ["first", "second", "inner", "outer"]);
  },

  async "vouched code that awaits sees the whole of a new object"() {
    const send = pure(async (request: Record<string, number>) => {
      await undefined;
      return request.first;
    });
    const received = await atomically(async () => {
      const request = {};
      fill(request);
      return send(request);
    });
    same(received, 1);
  },

  async "a Map that changes as it is iterated gives the same with an await at each step"() {
    for (let seed = 1; seed <= 60; seed++) {
      const [plain, map, inner] = [0, 1, 2].map(() => new Map([0, 1, 2, 3].map((key) => [key, 0])));
      const pause = pure(async () => {
        await undefined;
        same([...inner.keys()], [0, 1, 2, 3]);
        if (!isNested) same([...map.keys()], [0, 1, 2, 3]);
      });
      let isNested = false;
      const expected = [[...churn(plain, seed)], [...plain]];
      const seen = await atomically(async () => {
        const seen = [];
        for (const step of churn(map, seed)) {
          seen.push(step);
          await pause();
        }
        return seen;
      });
      same([seen, [...map]], expected);
      isNested = true;
      const seenNested = await atomically(async () => {
        const [seen, steps] = [[] as number[], churn(inner, seed)];
        for (;;) {
          const step = await atomically(async () => {
            const step = steps.next();
            await pause();
            return step;
          });
          if (step.done) return seen;
          seen.push(step.value);
        }
      });
      same([seenNested, [...inner]], expected);
    }
  },

  async "nobody sees the steps that a transaction has taken of an older generator"() {
    const ids = naturals();
    let taken;
    const { result } = await awaiting(
      () => ids.next().value,
      () => (taken = ids.next().value),
    );
    same([taken, result, ids.next().value], [0, 1, 2]);
  },

  async "a rollback after an await gives an older generator's steps again"() {
    const [ids, state] = [naturals(), { n: 0 }];
    const { result, attempts } = await awaiting(
      () => ids.next().value + state.n,
      () => (state.n = 10),
    );
    same([result, attempts, ids.next().value], [10, 2, 1]);
  },

  async "a loop that a generator began earlier is probed where it goes on"() {
    const list = [1, 2];
    const items = (function* () {
      yield* list;
    })();
    items.next();
    const stepping = awaiting(
      () => items.next().value,
      () => (list[1] = 5),
    );
    // The change is noticed, and a step that read the list cannot be given again.
    await assert.rejects(stepping, (error) => isRefusal(error, "UNSAFE_CALL", /neither undone nor replayed/));
  },

  async "a read among very many is still noticed"() {
    const [first, rest] = [{ n: 0 }, [{ n: 1 }, { n: 2 }]];
    const read = (): number => {
      let total = first.n;
      for (let i = 0; i < 40_000; i++) total += rest[i % 2].n;
      return total;
    };
    same(await awaiting(read, () => first.n++), { result: 60_001, attempts: 2 });
  },

  async "what cannot be probed is refused"() {
    const state = { n: 0 };
    const refuses = (body: () => unknown, message: RegExp): Promise<void> =>
      assert.rejects(
        awaiting(
          () => [state.n++, body()],
          () => {},
        ),
        (error) => isRefusal(error, "UNSAFE_CALL", message),
      );
    const keys = new Map([[1, 2]]).keys();
    await refuses(() => keys.next(), /iterator that was made outside/);
    const foreign = new Function("return { get fresh() { return []; } }")() as { fresh: unknown };
    await refuses(() => foreign.fresh, /read fresh before an await/);
    const awkward = ({ n }: typeof state, m = n, ...more: number[]): number => m + more.length;
    await refuses(() => awkward(state), /parameter's pattern/);
    same([state.n, keys.next().value], [0, 1]);
  },
});
