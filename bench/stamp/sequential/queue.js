import { retry } from "./retry.js";

/** A ring buffer, whose length is a power of two. */
export class SharedQueue {
  ring = new Array(8);
  head = 0;
  size = 0;

  constructor(capacity = Infinity) {
    this.capacity = capacity;
  }

  put(item) {
    if (!this.tryPut(item)) retry();
  }

  take() {
    return this.size === 0 ? retry() : this.tryTake();
  }

  tryPut(item) {
    if (this.size === this.capacity) return false;
    // In two copies end to end, the items follow the head without wrapping.
    if (this.size === this.ring.length) this.ring = this.ring.concat(this.ring);
    this.ring[(this.head + this.size++) & (this.ring.length - 1)] = item;
    return true;
  }

  tryTake() {
    if (this.size === 0) return undefined;
    const item = this.ring[this.head];
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.size--;
    return item;
  }

  peek() {
    return this.size === 0 ? undefined : this.ring[this.head];
  }

  [Symbol.iterator]() {
    return Array.from({ length: this.size }, (_, i) => this.ring[(this.head + i) & (this.ring.length - 1)]).values();
  }
}
