// Random async transactions, interleaved with synchronous ones and plain writes. Run again one at a time, in the order in
// which they ended, they must read the same values and leave the same state.
import { atomic, atomically, onAbort, onCommit, SharedMap } from "ts-atomic";
import { cases, same, turn } from "./harness.js";
import { Box } from "./store.js";

interface Place {
  get(): number;
  set(value: number): unknown;
}

function makePlaces(): Place[] {
  const [record, list, map] = [{ n: 0 } as Record<string, number>, [0], new Map<string, number>()];
  const [box, table, bytes] = [new Box(), new SharedMap<string, number>(), new Uint8Array(new SharedArrayBuffer(4))];
  let variable = 0;
  return [
    { get: () => variable, set: (n) => (variable = n) },
    { get: () => record.n, set: (n) => (record.n = n) },
    { get: () => record.maybe ?? -1, set: (n) => (n % 2 ? (record.maybe = n) : delete record.maybe) },
    { get: () => list.reduce((sum, n) => sum + n, 0), set: (n) => (n % 3 ? list.push(n) : list.pop()) },
    { get: () => map.size + (map.get("1") ?? 0), set: (n) => (n % 3 ? map.set(`${n % 4}`, n) : map.delete("1")) },
    { get: () => box.n, set: (n) => (box.n = n) },
    { get: () => table.size + (table.get("1") ?? 0), set: (n) => table.set(`${n % 4}`, n) },
    { get: () => bytes[0], set: (n) => (bytes[0] = n) },
    { get: () => bytes[1], set: (n) => (bytes[1] = n) },
  ];
}

type Step =
  | { kind: "read" | "write"; place: number }
  | { kind: "turn" | "microtask" }
  | { kind: "nested"; steps: Step[]; throws: boolean };

function randomSteps(below: (bound: number) => number, depth: number): Step[] {
  return Array.from({ length: 2 + below(5) }, (): Step => {
    const kind = (["read", "read", "write", "write", "turn", "microtask", "nested"] as const)[below(depth < 2 ? 7 : 6)];
    if (kind === "nested") return { kind, steps: randomSteps(below, depth + 1), throws: below(3) === 0 };
    return kind === "read" || kind === "write" ? { kind, place: below(9) } : { kind };
  });
}

/** Gives a digest of all that it read, on which all that it writes depends. */
async function perform(places: Place[], steps: Step[], digest: number): Promise<number> {
  for (const step of steps) {
    if (step.kind === "read") digest = (digest * 31 + places[step.place].get() + 1) % 65521;
    else if (step.kind === "write") places[step.place].set(digest % 251);
    else if (step.kind !== "nested") await (step.kind === "turn" ? turn() : null);
    else {
      const given = digest;
      digest = await atomically(async () => {
        const result = await perform(places, step.steps, given);
        if (step.throws) throw result;
        return result;
      }).catch((result: number) => result);
    }
  }
  return digest;
}

/** The same with no transaction. `writes` is all that has been written so far. */
function model(writes: [number, number][], steps: Step[], digest: number): number {
  for (const step of steps) {
    if (step.kind === "read") digest = (digest * 31 + stateAfter(writes)[step.place] + 1) % 65521;
    else if (step.kind === "write") writes.push([step.place, digest % 251]);
    else if (step.kind === "nested") {
      const { length } = writes;
      digest = model(writes, step.steps, digest);
      if (step.throws) writes.length = length;
    }
  }
  return digest;
}

function stateAfter(writes: [number, number][]): number[] {
  const places = makePlaces();
  for (const [place, value] of writes) places[place].set(value);
  return places.map((place) => place.get());
}

async function trial(seed: number): Promise<void> {
  let state = seed;
  const below = (bound: number): number => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % bound;
  const places = makePlaces();
  const order: { steps: Step[]; id: number; digest: number }[] = [];

  const transact = atomic(async (steps: Step[], id: number, throws: boolean) => {
    const digest = await perform(places, steps, id);
    if (!throws) return onCommit(() => order.push({ steps, id, digest }));
    const undone: Step[] = [{ kind: "nested", steps, throws }];
    onAbort((cause) => cause === "exception" && order.push({ steps: undone, id, digest }));
    throw "undo";
  });
  const running: Promise<unknown>[] = [];
  for (let id = 0; id < 24; id++) {
    if (below(2) === 0) await (below(2) === 0 ? turn() : null);
    const [sort, place] = [below(6), below(9)];
    if (sort < 4) {
      running.push(transact(randomSteps(below, 0), id, below(5) === 0).catch((error) => same(error, "undo")));
      continue;
    }
    if (sort === 4) places[place].set(id);
    else atomically(() => places[place].set(id));
    order.push({ steps: [{ kind: "write", place }], id, digest: id });
  }
  await Promise.all(running);

  const writes: [number, number][] = [];
  same(
    { seed, digests: order.map(({ digest }) => digest), state: places.map((place) => place.get()) },
    { seed, digests: order.map(({ steps, id }) => model(writes, steps, id)), state: stateAfter(writes) },
  );
  same(order.length, 24);
}

const [first, count] = process.argv.slice(2).map(Number);
await cases({
  async "the outcome is that of a serial order"() {
    for (let seed = first; seed < first + count; seed++) await trial(seed);
  },
});
