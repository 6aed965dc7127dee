// ts-atomic/testing: runs a program's threads in each order that they could take.
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import "../settings.js";

export { explore, type Report, type Scenario } from "./explore.js";
export type { ExploreOptions } from "./options.js";
export { type Run, thread, type ThreadCall } from "./thread.js";

// A test runner may give each file a worker, which is then meant to have a heap of its own.
words[Word.Stray] = 0;
