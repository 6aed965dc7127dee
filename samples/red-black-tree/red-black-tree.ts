// Rebalancing walks up the tree while searches walk down, which makes this hard to lock node by node.
// Here it is the single-threaded algorithm, with `@atomic` on the public methods.
import { atomic, shared } from "ts-atomic";

const LEFT = false;
const RIGHT = true;
type Side = boolean;

@shared
class Node {
  red = true;
  left: Node | null = null;
  right: Node | null = null;

  constructor(
    public key: number,
    public parent: Node | null,
  ) {}

  child(side: Side): Node | null {
    return side === RIGHT ? this.right : this.left;
  }

  adopt(side: Side, child: Node | null): void {
    if (side === RIGHT) this.right = child;
    else this.left = child;
    if (child !== null) child.parent = this;
  }

  sideOf(child: Node): Side {
    return child === this.right ? RIGHT : LEFT;
  }
}

function isRed(node: Node | null): boolean {
  return node !== null && node.red;
}

@shared
export class RedBlackTree {
  private root: Node | null = null;

  @atomic
  has(key: number): boolean {
    return this.nearest(key)?.key === key;
  }

  /** Returns false if the key was there already. */
  @atomic
  add(key: number): boolean {
    const parent = this.nearest(key);
    if (parent?.key === key) return false;
    const node = new Node(key, parent);
    if (parent === null) this.root = node;
    else parent.adopt(key < parent.key ? LEFT : RIGHT, node);
    this.separateReds(node);
    return true;
  }

  /** Returns false if the key was not there. */
  @atomic
  delete(key: number): boolean {
    let node = this.nearest(key);
    if (node === null || node.key !== key) return false;
    if (node.left !== null && node.right !== null) {
      // The next key moves here, and its node, which has no left child, goes instead.
      let next: Node = node.right;
      while (next.left !== null) next = next.left;
      node.key = next.key;
      node = next;
    }
    const child = node.left ?? node.right;
    if (child !== null) child.red = false;
    else if (!node.red) this.makeUpForBlack(node);
    this.replace(node, child);
    return true;
  }

  @atomic
  keys(): number[] {
    const keys: number[] = [];
    collect(this.root, keys);
    return keys;
  }

  /** Throws unless this is a red-black tree. */
  @atomic
  check(): void {
    if (isRed(this.root)) throw new Error("The root is red");
    blackHeight(this.root, null, -Infinity, Infinity);
  }

  /** The node that has the key, or else the one that would be its parent. */
  private nearest(key: number): Node | null {
    let node = this.root;
    while (node !== null && node.key !== key) {
      const next: Node | null = key < node.key ? node.left : node.right;
      if (next === null) break;
      node = next;
    }
    return node;
  }

  private replace(node: Node, heir: Node | null): void {
    const parent = node.parent;
    if (parent !== null) return parent.adopt(parent.sideOf(node), heir);
    this.root = heir;
    if (heir !== null) heir.parent = null;
  }

  /** A rotation: the node takes its parent's place, and the parent becomes its child. */
  private lift(node: Node): void {
    const parent = node.parent!;
    const side = parent.sideOf(node);
    this.replace(parent, node);
    parent.adopt(side, node.child(!side));
    node.adopt(!side, parent);
  }

  /** The node is red, and its parent may be too. */
  private separateReds(node: Node): void {
    let parent = node.parent;
    if (parent === null) node.red = false;
    if (parent === null || !parent.red) return;

    const grandparent = parent.parent!;
    const side = grandparent.sideOf(parent);
    const uncle = grandparent.child(!side);
    grandparent.red = true;
    if (uncle !== null && uncle.red) {
      parent.red = uncle.red = false;
      return this.separateReds(grandparent);
    }
    if (parent.sideOf(node) !== side) {
      this.lift(node);
      parent = node;
    }
    parent.red = false;
    this.lift(parent);
  }

  /** The paths through this node are about to lose a black node. */
  private makeUpForBlack(node: Node): void {
    const parent = node.parent;
    if (parent === null) return;
    const side = parent.sideOf(node);
    let sibling = parent.child(!side)!;
    if (sibling.red) {
      sibling.red = false;
      parent.red = true;
      this.lift(sibling);
      sibling = parent.child(!side)!;
    }

    if (!isRed(sibling.left) && !isRed(sibling.right)) {
      // The other side gives up a black node too, which passes the debt to the parent.
      sibling.red = true;
      if (parent.red) parent.red = false;
      else this.makeUpForBlack(parent);
      return;
    }
    if (!isRed(sibling.child(!side))) {
      sibling = sibling.child(side)!;
      this.lift(sibling);
    }
    sibling.red = parent.red;
    parent.red = sibling.child(!side)!.red = false;
    this.lift(sibling);
  }
}

function collect(node: Node | null, keys: number[]): void {
  if (node === null) return;
  collect(node.left, keys);
  keys.push(node.key);
  collect(node.right, keys);
}

/** Checks a subtree whose keys must lie between `low` and `high`, and counts the black nodes on each of its paths. */
function blackHeight(node: Node | null, parent: Node | null, low: number, high: number): number {
  if (node === null) return 0;
  if (node.parent !== parent) throw new Error(`${node.key} has the wrong parent`);
  if (node.key <= low || node.key >= high) throw new Error(`${node.key} is out of order`);
  if (node.red && isRed(parent)) throw new Error(`${node.key} and its parent are both red`);
  const left = blackHeight(node.left, node, low, node.key);
  const right = blackHeight(node.right, node, node.key, high);
  if (left !== right) throw new Error(`The paths under ${node.key} are not equally black`);
  return node.red ? left : left + 1;
}
