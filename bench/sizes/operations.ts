// One change to an ordinary collection. Its keys are a window of the integers, from `first` up to `first + size`.

export interface Operation<C> {
  make(size: number): C;
  /** The timed part of the step that moves the window on by one, or that revisits one of its keys. */
  change(collection: C, first: number, size: number): unknown;
  /** The rest of that step, which keeps the size as it was. */
  settle?(collection: C, first: number, size: number): unknown;
  /** Whether the last of so many steps has left its trace. */
  shows(collection: C, steps: number, size: number): boolean;
}

const integers = (size: number): number[] => Array.from({ length: size }, (_, i) => i);
const makeMap = (size: number) => new Map(integers(size).map((key) => [key, key]));
const makeSet = (size: number) => new Set(integers(size));

const hasMoved = (keyed: Map<number, number> | Set<number>, steps: number, size: number): boolean =>
  keyed.size === size && !keyed.has(steps - 1) && keyed.has(steps - 1 + size);

const arrayAssignment: Operation<number[]> = {
  make: integers,
  change: (array, first, size) => (array[first % size] = -first),
  shows: (array, steps, size) => array[(steps - 1) % size] === 1 - steps,
};

const typedArrayAssignment: Operation<Int32Array> = {
  make: (size) => new Int32Array(size),
  change: (array, first, size) => (array[first % size] = -first),
  shows: (array, steps, size) => array[(steps - 1) % size] === 1 - steps,
};

const recordAssignment: Operation<{ keys: string[]; record: Record<string, number> }> = {
  make(size) {
    const record = Object.fromEntries(integers(size).map((i) => [`key${i}`, i]));
    return { keys: Object.keys(record), record };
  },
  change: ({ keys, record }, first, size) => (record[keys[first % size]] = -first),
  shows: ({ keys, record }, steps, size) => record[keys[(steps - 1) % size]] === 1 - steps,
};

const push: Operation<number[]> = {
  make: integers,
  change: (array, first) => array.push(first),
  settle: (array) => array.pop(),
  shows: (array, _, size) => array.length === size,
};

const mapSet: Operation<Map<number, number>> = {
  make: makeMap,
  change: (map, first, size) => map.set(first + size, first),
  settle: (map, first) => map.delete(first),
  shows: hasMoved,
};

const setAdd: Operation<Set<number>> = {
  make: makeSet,
  change: (set, first, size) => set.add(first + size),
  settle: (set, first) => set.delete(first),
  shows: hasMoved,
};

const deleteThenSet: Operation<Map<number, number>> = {
  make: makeMap,
  change: (map, first, size) => map.delete(first % size) && map.set(first % size, -first),
  shows: (map, steps, size) => map.size === size && [...map.values()].at(-1) === 1 - steps,
};

export const operations = {
  "Array assignment": arrayAssignment,
  "Record assignment": recordAssignment,
  "Typed array assignment": typedArrayAssignment,
  "Array push": push,
  "Map set": mapSet,
  "Set add": setAdd,
  "Map delete": { ...mapSet, change: mapSet.settle, settle: mapSet.change },
  "Set delete": { ...setAdd, change: setAdd.settle, settle: setAdd.change },
  "Map delete, then set": deleteThenSet,
};

export function committed(change: Operation<unknown>["change"], collection: unknown, first: number, size: number) {
  atomic {
    change(collection, first, size);
  }
}
