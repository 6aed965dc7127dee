// The process that cache.ts starts. It answers on descriptor 3, since `explain` prints on the standard output.
import { createWriteStream } from "node:fs";
import { json } from "node:stream/consumers";
import { Mistake } from "../mistakes.js";
import type { Request } from "../standalone/snapshot.js";
import { HAS_MISTAKE } from "./cache.js";
import { compileForNode } from "./compilation.js";

const answer = createWriteStream("", { fd: 3 });
try {
  answer.end(compileForNode((await json(process.stdin)) as Request));
} catch (error) {
  if (!(error instanceof Mistake)) throw error;
  answer.end(error.message);
  process.exitCode = HAS_MISTAKE;
}
