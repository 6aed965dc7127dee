// Two workers count the words of the files and folders on the command line, into one map.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { spawn } from "ts-atomic";
import { commas, printCommits } from "../common/report.js";
import { Census, reader, wordsIn } from "./counting.js";

const MANUAL = fileURLToPath(new URL("../../../docs", import.meta.url));

const filesAt = (path: string): string[] =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesAt(join(path, name))) : [path];

const files = (process.argv.length > 2 ? process.argv.slice(2) : [MANUAL]).flatMap(filesAt);
const census = new Census();
for (const file of files) census.unread.put(file);
await Promise.all([spawn(reader, census), spawn(reader, census)]);

const { counts, total } = census;
console.log(`${commas(total.value)} words in ${commas(files.length)} files, ${commas(counts.size)} different`);
const ranking = [...counts].sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || (a < b ? -1 : 1));
for (const [word, count] of ranking.slice(0, 10)) console.log(`${commas(count).padStart(9)} ${word}`);

const expected = new Map<string, number>();
for (const file of files) {
  for (const word of wordsIn(readFileSync(file, "utf8"))) expected.set(word, (expected.get(word) ?? 0) + 1);
}
assert.deepEqual(new Map(counts), expected);
console.log("  one thread with an ordinary Map counts the same");
printCommits();
