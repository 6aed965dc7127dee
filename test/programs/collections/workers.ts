import {
  atomically,
  SharedArray,
  SharedCounter,
  SharedMap,
  SharedPriorityQueue,
  SharedQueue,
  shared,
  SharedSet,
  SharedSortedMap,
} from "ts-atomic";

export const KEYS = 3000;
export const LASTING = 200;

@shared
export class World {
  /** A token is in just one of these at a time. */
  readonly map = new SharedMap<string, number>();
  readonly sorted = new SharedSortedMap<number, string>();
  readonly queue = new SharedQueue<number>();
  readonly heap = new SharedPriorityQueue<number>();
  readonly array = new SharedArray<number>();
  readonly done = new SharedSet<number>();
  readonly tokens = new SharedCounter();
  /** How often each stage has run. Both threads change the same keys. */
  readonly runs = new SharedMap<number, number>();
  readonly arrivals = new SharedCounter();
}

/** Stays until all have added, so that each has a slot of its own. */
export function attend(counter: SharedCounter, map: SharedMap<number, number>, id: number, gate: Int32Array): void {
  counter.add(id);
  map.set(id, id);
  if (Atomics.add(gate, 0, -1) === 1) Atomics.notify(gate, 0);
  for (let missing; (missing = Atomics.load(gate, 0)) > 0;) Atomics.wait(gate, 0, missing);
}

function audit({ map, sorted, queue, heap, array, done, tokens }: World): void {
  const missing = atomically(
    () => tokens.value - (map.size - LASTING) - sorted.size - queue.size - heap.size - array.length - done.size,
  );
  if (missing !== 0) throw new Error(`${missing} tokens are missing`);
  // Outside a transaction, while the other thread resizes the table.
  const lasting = [...map.keys()].filter((key) => key.startsWith("lasting"));
  if (lasting.length !== LASTING || new Set(lasting).size !== LASTING)
    throw new Error(`${lasting.length} lasting keys`);
}

/** Takes its tokens through every collection in waves, so that each grows and shrinks. */
export function work(world: World, first: number): void {
  const { map, sorted, queue, heap, array, done, tokens, runs } = world;
  const stages: ((token: number) => unknown)[] = [
    (token) => (tokens.add(), map.set(`token ${token}`, token)),
    (token) => sorted.set(map.get(`token ${token}`) as number, "x".repeat(400)) && map.delete(`token ${token}`),
    (token) => sorted.delete(token) && queue.put(token),
    (token) => heap.put(queue.take(), token % 17),
    () => array.push(heap.take()),
    () => done.add(array.pop() as number),
  ];
  for (world.arrivals.add(); world.arrivals.value < 2;);
  for (const [number, stage] of stages.entries()) {
    for (let token = first; token < KEYS; token += 2) {
      atomically(() => stage(token));
      for (const key of [number, -1]) atomically(() => runs.set(key, (runs.get(key) ?? 0) + 1));
      if (token % 1000 === first) audit(world);
      // Garbage, for collections to run among the resizes.
      map.set(`lasting ${token % LASTING}`, "y".repeat(1000) as never);
    }
  }
}
