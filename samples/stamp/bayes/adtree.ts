// Moore and Lee's all-dimensions tree, which counts the records that match a query without visiting them all.
// It is plain data that never changes, so transactions cannot conflict over it.
import type { Records } from "./records.js";

/** So few records are quicker to scan than to index. */
const SMALL_LEAF = 16;
/** A bound on the total length of the leaves' lists. */
const MOST_LISTED_ROWS = 2 ** 24;

export interface AdTree {
  readonly records: Records;
  readonly root: Node;
}

/** Stands for the records that have the values on the path to it. */
type Node = Leaf | Branch;

interface Leaf {
  readonly count: number;
  readonly rows: readonly number[];
}

interface Branch {
  readonly count: number;
  /** For each variable from `first` on. The earlier ones are split nearer to the root. */
  readonly splits: readonly Split[];
  readonly first: number;
}

/** Only the rarer value has a subtree. The counts for the other follow by subtraction. */
interface Split {
  readonly rareValue: number;
  readonly rare: Node;
}

export function buildAdTree(records: Records, longestQuery: number): AdTree {
  const rows = Array.from(records[0].keys());
  const depth = Math.min(longestQuery, affordableDepth(records.length, rows.length));
  return { records, root: buildNode(records, rows, 0, depth) };
}

/** Level d has a node for each choice of d variables, with at most half the records of its parent. */
function affordableDepth(variables: number, count: number): number {
  let listed = count;
  for (let depth = 0; depth < variables; depth++) {
    listed *= (variables - depth) / (depth + 1) / 2;
    if (listed > MOST_LISTED_ROWS) return depth;
  }
  return variables;
}

function buildNode(records: Records, rows: readonly number[], first: number, depth: number): Node {
  const count = rows.length;
  if (depth === 0 || count <= SMALL_LEAF) return { count, rows };
  const splits: Split[] = [];
  for (let variable = first; variable < records.length; variable++) {
    const column = records[variable];
    let ones = 0;
    for (const row of rows) ones += column[row];
    const rareValue = 2 * ones < count ? 1 : 0;
    const rareRows = rows.filter((row) => column[row] === rareValue);
    splits.push({ rareValue, rare: buildNode(records, rareRows, variable + 1, depth - 1) });
  }
  return { count, splits, first };
}

/** How many records have each setting of the `variables`, which ascend. The first is the highest bit of the index. */
export function contingencyTable({ records, root }: AdTree, variables: readonly number[]): Int32Array {
  const table = new Int32Array(1 << variables.length);

  /** Fills the part of the table that begins at `start`, in which the variables before `next` are fixed. */
  function fill(node: Node, next: number, start: number): void {
    if (next === variables.length) {
      table[start] = node.count;
    } else if ("rows" in node) {
      for (const row of node.rows) {
        let setting = 0;
        for (let i = next; i < variables.length; i++) setting = 2 * setting + records[variables[i]][row];
        table[start + setting]++;
      }
    } else {
      const { rareValue, rare } = node.splits[variables[next] - node.first];
      const half = 1 << (variables.length - next - 1);
      const rareStart = start + rareValue * half;
      const commonStart = start + (1 - rareValue) * half;
      fill(rare, next + 1, rareStart);
      fill(node, next + 1, commonStart);
      for (let i = 0; i < half; i++) table[commonStart + i] -= table[rareStart + i];
    }
  }

  fill(root, 0, 0);
  return table;
}
