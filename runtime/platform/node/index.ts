export * from "./brands.js";
export * from "./console.js";
export * from "./endings.js";
export * from "./memory.js";
export * from "./process.js";
export * from "./threads.js";
export * from "./waiting.js";
