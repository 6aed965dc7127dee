import { retry } from "./retry.js";

/** Equal priorities leave in the order of their turns, as in the real one, so that both builds do the same work. */
const precedes = (a, b) => a.priority < b.priority || (a.priority === b.priority && a.turn < b.turn);

/** A binary heap. */
export class SharedPriorityQueue {
  heap = [];
  turns = 0;

  get size() {
    return this.heap.length;
  }

  put(item, priority) {
    const { heap } = this;
    const entry = { item, priority, turn: this.turns++ };
    let hole = heap.length;
    for (let parent; hole > 0 && precedes(entry, heap[(parent = (hole - 1) >> 1)]); hole = parent) {
      heap[hole] = heap[parent];
    }
    heap[hole] = entry;
  }

  take() {
    return this.heap.length === 0 ? retry() : this.tryTake();
  }

  tryTake() {
    const { heap } = this;
    if (heap.length <= 1) return heap.pop()?.item;
    const { item } = heap[0];
    const last = heap.pop();
    let hole = 0;
    for (let child = 1; child < heap.length; hole = child, child = 2 * child + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[hole] = heap[child];
    }
    heap[hole] = last;
    return item;
  }

  peek() {
    return this.heap[0]?.item;
  }

  *[Symbol.iterator]() {
    for (const { item } of this.heap.toSorted((a, b) => (precedes(a, b) ? -1 : 1))) yield item;
  }
}
