export { carry, depart, escape, exit, reenter, resume, suspend } from "./frames.js";
export { asyncIterable, disposer } from "./protocols.js";
export { open } from "./transaction.js";
