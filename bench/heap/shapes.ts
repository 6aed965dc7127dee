// Live data of three shapes, and the ways to make an object.
import { dispose, shared, SharedArray } from "ts-atomic";

@shared
export class Pair {
  constructor(
    public left: Pair | null,
    public right: Pair | null,
  ) {}
}

function list(count: number): Pair {
  let head = new Pair(null, null);
  for (let i = 1; i < count; i++) head = new Pair(head, null);
  return head;
}

function tree(count: number): Pair | null {
  const half = (count - 1) >> 1;
  return count === 0 ? null : new Pair(tree(half), tree(count - 1 - half));
}

/** One edge of each object leads to the next in a random order, and the other anywhere. */
function graph(count: number): Pair {
  let seed = 1;
  const below = (bound: number): number => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const pairs = new SharedArray<Pair>();
  for (let i = 0; i < count; i++) pairs.push(new Pair(null, null));
  for (let i = count - 1; i > 0; i--) {
    const j = below(i + 1);
    const other = pairs[j];
    pairs[j] = pairs[i];
    pairs[i] = other;
  }
  for (let i = 0; i < count; i++) {
    pairs[i].left = pairs[(i + 1) % count];
    pairs[i].right = pairs[below(count)];
  }
  const first = pairs[0];
  // With the array alive, the collector would not have to follow the edges.
  dispose(pairs);
  return first;
}

export const shapes: Record<string, (count: number) => Pair | null> = {
  list(count) {
    atomic {
      return list(count);
    }
  },
  tree(count) {
    atomic {
      return tree(count);
    }
  },
  graph(count) {
    atomic {
      return graph(count);
    }
  },
};

export function litter(count: number): void {
  atomic {
    let head: Pair | null = null;
    for (let i = 0; i < count; i++) head = new Pair(head, null);
  }
}

const holder = new Pair(null, null);

export const ways: Record<string, () => void> = {
  "In a transaction, with no handle"() {
    atomic {
      holder.left = new Pair(null, null);
    }
  },
  "Outside, losing the handle"() {
    holder.left = new Pair(null, null);
  },
  "Outside, disposing of the handle"() {
    dispose((holder.left = new Pair(null, null)));
  },
};
