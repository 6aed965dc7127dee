export { existing } from "../transaction/births.js";
export { observing } from "../transaction/probes.js";
export { logicalSize } from "./deletions.js";
export * from "./reads.js";
export { readsOutside } from "./replay.js";
export { assigned, assignedField, assignedFieldVia, assignedVia } from "./variables.js";
export { key, markAutoAccessor, remove, write, writeOwn } from "./writes.js";
