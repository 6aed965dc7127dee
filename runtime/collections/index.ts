import "./table.js";

export { SharedArray } from "./array.js";
export { SharedCounter } from "./counter.js";
export { SharedMap } from "./map.js";
export { SharedPriorityQueue } from "./priority-queue.js";
export { SharedQueue } from "./queue.js";
export { type SetLike, SharedSet } from "./set.js";
export { SharedSortedMap } from "./sorted-map.js";
