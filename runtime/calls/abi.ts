export { print } from "./builtins/console.js";
export { bind, callee, constructible, unsafe, vouch } from "./callee.js";
export { iterable } from "./iterable.js";
