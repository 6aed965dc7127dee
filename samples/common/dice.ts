/** Returns a seeded source of whole numbers from 0 up to, but not including, `sides`. */
export function dice(seed: number): (sides: number) => number {
  return (sides) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    return Math.floor(((seed >>> 0) / 2 ** 32) * sides);
  };
}
