export { print } from "./builtins/console.js";
export { observed, sawGiven, sawTwoLevels } from "./builtins/reads.js";
export { bind, callee, constructible, markSubclass, unobservable, unsafe } from "./callee.js";
export { iterable, sawEachItem } from "./iterable.js";
export { guardItems, guardProperties } from "./patterns.js";
export { vouch } from "./pure.js";
export { callable, disposable, markAccessors, named, readable, sink } from "./syntax.js";
