// What the pool's workers run. Nothing is passed to them: each finds the cache by its name.
import { pbkdf2Sync } from "node:crypto";
import { root } from "ts-atomic";
import { LruCache } from "./lru-cache.js";

export const cache = root("digests", () => new LruCache<string, string>(100));

export const digestOf = (name: string): string => pbkdf2Sync(name, "salt", 200, 16, "sha256").toString("hex");

export default function cachedDigestOf(name: string): string {
  const known = cache.get(name);
  if (known !== undefined) return known;
  // The slow part is in no transaction. At worst, two workers do it for the same name.
  const digest = digestOf(name);
  cache.set(name, digest);
  return digest;
}
