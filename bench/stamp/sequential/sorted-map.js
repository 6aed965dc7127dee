import { between, find, insert, remove } from "./avl-tree.js";

/** Unlike the real one, it must not gain or lose keys during a loop over it. */
export class SharedSortedMap {
  root = null;
  size = 0;

  constructor(entries) {
    if (entries) for (const [key, value] of entries) this.set(key, value);
  }

  get(key) {
    return find(this.root, key)?.value;
  }

  has(key) {
    return find(this.root, key) !== null;
  }

  set(key, value) {
    const node = find(this.root, key);
    if (node === null) this.#add(key, value);
    else node.value = value;
    return this;
  }

  getOrInsert(key, value) {
    const node = find(this.root, key);
    return node === null ? this.#add(key, value) : node.value;
  }

  getOrInsertComputed(key, compute) {
    const node = find(this.root, key);
    return node === null ? this.#add(key, compute(key)) : node.value;
  }

  delete(key) {
    if (!this.has(key)) return false;
    this.root = remove(this.root, key);
    this.size--;
    return true;
  }

  clear() {
    this.root = null;
    this.size = 0;
  }

  forEach(visit) {
    for (const { key, value } of between(this.root)) visit(value, key, this);
  }

  *range(from, to) {
    for (const { key, value } of between(this.root, from, to)) yield [key, value];
  }

  *keys() {
    for (const { key } of between(this.root)) yield key;
  }

  *values() {
    for (const { value } of between(this.root)) yield value;
  }

  entries() {
    return this.range();
  }

  [Symbol.iterator]() {
    return this.range();
  }

  #add(key, value) {
    this.root = insert(this.root, key, value);
    this.size++;
    return value;
  }
}
