import { churnOnTwoWorkers } from "../common/churn.js";
import { printCommits, sizeArgument } from "../common/report.js";
import { RedBlackTree } from "./red-black-tree.js";

console.log("A red-black tree");
await churnOnTwoWorkers(new RedBlackTree(), { keys: 4096, operations: sizeArgument(500_000) });
console.log("  invariants hold: the keys ascend, no red node has a red child, and all paths are equally black");
printCommits();
