// A deleted property comes back last, so undoing a `delete` needs the order of the keys, which takes a scan.
import { record, scopeStamp, whenSettled } from "../transaction/journal.js";

interface Scan {
  /** Those found, then those added since. Where a key appears twice, the later place counts. */
  readonly keys: PropertyKey[];
  /** The latest scope that logged the order. */
  stamp: number;
}

/** Each nested scope scans a smaller object afresh, which also sees what vouched code has added. */
const LARGE = 64;

const scans = new Map<object, Scan>();
const forgetScans = (): void => scans.clear();

export function restoreOrder(object: object, keys: readonly PropertyKey[], count: number): void {
  scans.delete(object);
  const current = Reflect.ownKeys(object);
  const ranks = new Map(keys.slice(0, count).map((key, rank) => [key, rank]));
  const rankOf = (key: PropertyKey): number => ranks.get(key) ?? count;
  // Strings and symbols are each in order of creation; indices sort themselves.
  for (const type of ["string", "symbol"]) {
    const found = current.filter((key) => typeof key === type && !isIndex(key));
    let next = 0;
    for (const key of found.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      // The longest start of the wanted order that is already in sequence can stay where it is.
      while (next < found.length && found[next] !== key) next++;
      if (next === found.length) moveToEnd(object, key);
    }
  }
}

function moveToEnd(object: object, key: PropertyKey): void {
  const descriptor = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
  if (Object.isExtensible(object) && Reflect.deleteProperty(object, key))
    Reflect.defineProperty(object, key, descriptor);
}

export function isIndex(key: PropertyKey): boolean {
  if (typeof key === "number") return key >>> 0 === key && key !== 0xffffffff;
  return typeof key !== "symbol" && String(Number(key) >>> 0) === String(key) && isIndex(Number(key));
}

/** Before a key is deleted. */
export function saveOrder(object: object): void {
  let scan = scans.get(object);
  if (scan !== undefined && scan.stamp >= scopeStamp()) return;
  if (scan === undefined || scan.keys.length < LARGE) {
    scans.set(object, (scan = { keys: Reflect.ownKeys(object), stamp: 0 }));
    whenSettled(forgetScans);
  }
  scan.stamp = scopeStamp();
  record(restoreOrder, object, scan.keys, scan.keys.length);
}

/** Before a key is added. */
export function noteAddition(object: object, key: PropertyKey): void {
  if (scans.size !== 0) scans.get(object)?.keys.push(typeof key === "symbol" ? key : String(key));
}
