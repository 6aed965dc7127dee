export * from "./brands.js";
export * from "./console.js";
export * from "./endings.js";
export { bequeath, inherited, isMainThread, openBroadcast, threadId } from "./family.js";
export * from "./memory.js";
export * from "./process.js";
export * from "./waiting.js";
export { handHeapTo, isMainModule, ownStarter, startWorker } from "./workers.js";
