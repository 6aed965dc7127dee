import { churnOnTwoWorkers } from "../common/churn.js";
import { printCommits, sizeArgument } from "../common/report.js";
import { LinkedSet } from "./linked-set.js";

console.log("A sorted linked set");
await churnOnTwoWorkers(new LinkedSet(), { keys: 256, operations: sizeArgument(200_000) });
console.log("  invariants hold: the keys ascend, and the size is right");
printCommits();
