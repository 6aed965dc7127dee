// The collections that JavaScript has already. They are not subclasses, which V8 would keep off some fast paths.
export function SharedArray(items) {
  return items === undefined ? [] : Array.from(items);
}
SharedArray.from = (items, convert) => Array.from(items, convert);
SharedArray.of = (...items) => items;

export const SharedMap = Map;
export const SharedSet = Set;

// Node 20 lacks these two.
Map.prototype.getOrInsert ??= function (key, value) {
  const found = this.get(key);
  if (found !== undefined || this.has(key)) return found;
  this.set(key, value);
  return value;
};
Map.prototype.getOrInsertComputed ??= function (key, compute) {
  const found = this.get(key);
  if (found !== undefined || this.has(key)) return found;
  const value = compute(key);
  this.set(key, value);
  return value;
};

export class SharedCounter {
  value = 0;

  add(amount = 1) {
    this.value += amount;
  }
}
