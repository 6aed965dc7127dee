// The measured loops, compiled as a user's are.
import { SharedMap } from "ts-atomic";

type Key = number | string;
type Store = Pick<Map<Key, number>, "get"> & { set(key: Key, value: number): unknown };

export interface Loops<M> {
  set(map: M, keys: readonly Key[], from: number, to: number): void;
  /** Gives the sum of the values. */
  get(map: M, keys: readonly Key[], from: number, to: number): number;
}

export const newSharedMap = (): SharedMap<Key, number> => new SharedMap();

export const alone: Loops<Store> = {
  set(map, keys, from, to) {
    for (let i = from; i < to; i++) map.set(keys[i], i);
  },
  get(map, keys, from, to) {
    let sum = 0;
    for (let i = from; i < to; i++) sum += Number(map.get(keys[i]));
    return sum;
  },
};

const BATCH = 10;

export const inTransactions: Loops<SharedMap<Key, number>> = {
  set(map, keys, from, to) {
    for (let first = from; first < to; first += BATCH) {
      atomic {
        for (let i = first; i < first + BATCH; i++) map.set(keys[i], i);
      }
    }
  },
  get(map, keys, from, to) {
    let sum = 0;
    for (let first = from; first < to; first += BATCH) {
      atomic {
        for (let i = first; i < first + BATCH; i++) sum += Number(map.get(keys[i]));
      }
    }
    return sum;
  },
};
