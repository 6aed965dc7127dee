// A seeded stream of operations. Each is one random 32-bit number, from which a workload picks its keys.
import { rateOf } from "./timing.js";

export const following = (random) => (Math.imul(random, 1664525) + 1013904223) | 0;

export class Operations {
  count = 0;
  /** Depends on every result, so that no lookup can be optimised away. */
  checksum = 0;

  constructor(operate, seed) {
    this.operate = operate;
    this.random = seed;
  }

  run(count) {
    const { operate } = this;
    let { random, checksum } = this;
    for (let i = 0; i < count; i++) checksum ^= operate((random = following(random))) ?? 0;
    this.random = random;
    this.checksum = checksum;
    this.count += count;
  }

  /** Operations a second, over a span of `ms`. */
  rate(ms) {
    return 500 * rateOf(() => this.run(500), ms);
  }
}
