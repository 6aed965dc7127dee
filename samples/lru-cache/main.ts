// The workers of a piscina pool share one cache, so that each gains from what the others have worked out.
import assert from "node:assert/strict";
import { Piscina } from "piscina";
import { dice } from "../common/dice.js";
import { commas, printCommits, sizeArgument } from "../common/report.js";
import { cache, digestOf } from "./task.js";

const USERS = 300;
const requests = sizeArgument(20_000);

const users = Array.from({ length: USERS }, (_, i) => `user ${i}`);
const roll = dice(1);
// A few users make most of the requests.
const names = Array.from({ length: requests }, () => users[roll(1 + roll(1 + roll(USERS)))]);

const pool = new Piscina({ filename: new URL("task.js", import.meta.url).href, minThreads: 2, maxThreads: 2 });
const digests: string[] = await Promise.all(names.map((name) => pool.run(name)));
await pool.destroy();

const [hits, misses] = [cache.hits.value, cache.misses.value];
console.log(`${commas(requests)} requests: ${commas(hits)} hits, ${commas(misses)} misses`);
console.log(`  the cache holds ${cache.size} of at most ${cache.capacity}`);

const expected = new Map(users.map((name) => [name, digestOf(name)]));
assert.ok(names.every((name, i) => digests[i] === expected.get(name)));
assert.equal(hits + misses, requests);
assert.equal(new Set(cache.keys()).size, cache.size);
assert.ok(cache.keys().every((name) => cache.get(name) === expected.get(name)));
console.log("  every answer is right, and the list and the map agree");
printCommits();
