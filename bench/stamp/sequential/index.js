// What `ts-atomic` means in the sequential baseline: no transactions, and the structures one would use on one thread.
export { SharedArray, SharedCounter, SharedMap, SharedSet } from "./natives.js";
export { SharedPriorityQueue } from "./priority-queue.js";
export { SharedQueue } from "./queue.js";
export { orElse, retry } from "./retry.js";
export { SharedSortedMap } from "./sorted-map.js";

const itself = (value) => value;
const call = (body) => body();
const ignore = () => {};

export { itself as atomic, itself as pure, itself as shared };
export { call as atomically, call as irrevocable, call as openNested, call as untracked };
export { call as beforeCommit, call as onCommit, ignore as onAbort };
export { ignore as configure, ignore as dispose, ignore as stats };

export function spawn() {
  throw new Error("The sequential baseline has one thread");
}
