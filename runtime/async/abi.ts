export { adopt, carry, depart, escape, exit, isThenable, reenter, resume, suspend } from "./frames.js";
export { asyncIterable, disposer } from "./protocols.js";
export { open } from "./transaction.js";
