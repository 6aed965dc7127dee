// One transaction over every element. Each store has loops of its own, which the compiler rewrites for its type.
import { SharedArray } from "ts-atomic";

/** Both give the sum of the elements as they found them. The elements begin as 1. */
interface Sweeps {
  read(): number;
  increment(): number;
}

function overSharedArray(length: number): Sweeps {
  const items = SharedArray.from({ length }, () => 1);
  return {
    read() {
      atomic {
        let sum = 0;
        for (let i = 0; i < length; i++) sum += items[i];
        return sum;
      }
    },
    increment() {
      atomic {
        let sum = 0;
        for (let i = 0; i < length; i++) sum += items[i]++;
        return sum;
      }
    },
  };
}

function overTypedArray(length: number): Sweeps {
  const items = new Int32Array(new SharedArrayBuffer(4 * length)).fill(1);
  return {
    read() {
      atomic {
        let sum = 0;
        for (let i = 0; i < length; i++) sum += items[i];
        return sum;
      }
    },
    increment() {
      atomic {
        let sum = 0;
        for (let i = 0; i < length; i++) sum += items[i]++;
        return sum;
      }
    },
  };
}

export const stores = { SharedArray: overSharedArray, Int32Array: overTypedArray };
