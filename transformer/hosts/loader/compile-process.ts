// The process that cache.ts starts. It answers on descriptor 3, since `explain` prints on the standard output.
import { createWriteStream } from "node:fs";
import { json } from "node:stream/consumers";
import { Mistake } from "../mistakes.js";
import type { Request } from "../standalone/snapshot.js";
import type { Answer } from "./cache.js";
import { compileForNode } from "./compilation.js";

function answer(request: Request): Answer {
  try {
    return { compilation: compileForNode(request) };
  } catch (error) {
    if (error instanceof Mistake) return { mistake: error.message };
    throw error;
  }
}

createWriteStream("", { fd: 3 }).end(JSON.stringify(answer((await json(process.stdin)) as Request)));
