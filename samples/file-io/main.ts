// Two workers merge two files of numbered lines into one, with all of their I/O inside transactions.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { retry, spawn } from "ts-atomic";
import { commas, printCommits, sizeArgument } from "../common/report.js";
import { Output } from "./files.js";
import { copyInTurn, Progress } from "./merging.js";

const lines = Array.from({ length: sizeArgument(10_000) }, (_, i) => `${i + 1} squared is ${(i + 1) ** 2}\n`);
const folder = mkdtempSync(join(tmpdir(), "file-io-"));
const [odd, even, merged] = ["odd", "even", "merged"].map((name) => join(folder, `${name}.txt`));

try {
  writeFileSync(odd, lines.filter((_, i) => i % 2 === 0).join(""));
  writeFileSync(even, lines.filter((_, i) => i % 2 === 1).join(""));
  writeFileSync(merged, "");
  const [output, progress] = [new Output(merged), new Progress()];
  const workers = [odd, even].map((path) => spawn(copyInTurn, path, output, progress));

  // However the threads are scheduled, at least one line is read twice.
  atomic {
    if (progress.restarts.value === 0) retry();
    progress.due = 1;
  }
  const [first, second] = await Promise.all(workers);

  console.log(`${commas(lines.length)} lines took ${commas(first + second)} reads`);
  assert.equal(readFileSync(merged, "utf8"), lines.join(""));
  console.log("  the merged file has each line once, and in order");
  printCommits();
} finally {
  rmSync(folder, { recursive: true });
}
