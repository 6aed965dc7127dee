// The workloads, as a user would write them. mutex.js does the same work by hand.
import { shared } from "ts-atomic";

const ACCOUNTS = 1024;
const KEYS = 65536;

@shared
class Account {
  balance = 0;
}

@shared
class TreeNode {
  value = 0;

  constructor(
    readonly key: number,
    public left: TreeNode | null,
    public right: TreeNode | null,
  ) {}
}

@shared
class Tree {
  root = balanced(0, KEYS - 1);
}

@shared
class Counter {
  count = 0;
}

function balanced(low: number, high: number): TreeNode | null {
  if (low > high) return null;
  const key = (low + high) >> 1;
  return new TreeNode(key, balanced(low, key - 1), balanced(key + 1, high));
}

function find(tree: Tree, key: number): TreeNode {
  let node = tree.root;
  while (node !== null && node.key !== key) node = key < node.key ? node.left : node.right;
  if (node === null) throw new RangeError("No such key");
  return node;
}

function transfer(from: Account, to: Account): void {
  atomic {
    from.balance -= 1;
    to.balance += 1;
  }
}

function visit(tree: Tree, key: number, update: boolean): number {
  atomic {
    const node = find(tree, key);
    const value = node.value;
    if (update) node.value = value + 1;
    return value;
  }
}

function reserve(tree: Tree, seed: number): void {
  atomic {
    let random = seed;
    let best: TreeNode | null = null;
    let lowest = Infinity;
    for (let i = 0; i < 10; i++) {
      random = (Math.imul(random, 22695477) + 1) | 0;
      const node = find(tree, random >>> 16);
      const value = node.value;
      if (value < lowest) {
        best = node;
        lowest = value;
      }
    }
    best!.value = lowest + 1;
  }
}

function increment(counter: Counter): void {
  atomic {
    counter.count++;
  }
}

function valuesIn(tree: Tree): number[] {
  atomic {
    return Array.from({ length: KEYS }, (_, key) => find(tree, key).value);
  }
}

export const workloads = {
  bank: {
    create: (): Account[] => Array.from({ length: ACCOUNTS }, () => new Account()),
    open: (accounts: Account[]) => (random: number) =>
      transfer(accounts[random >>> 22], accounts[(random >>> 12) & (ACCOUNTS - 1)]),
    values: (accounts: Account[]): number[] => accounts.map((account) => account.balance),
  },
  tree: {
    create: (): Tree => new Tree(),
    open: (tree: Tree) => (random: number) => visit(tree, random >>> 16, (random & 0xffff) < 6554),
    values: valuesIn,
  },
  reserve: {
    create: (): Tree => new Tree(),
    open: (tree: Tree) => (random: number) => reserve(tree, random),
    values: valuesIn,
  },
  counter: {
    create: (): Counter => new Counter(),
    open: (counter: Counter) => () => increment(counter),
    values: (counter: Counter): number[] => [counter.count],
  },
};
