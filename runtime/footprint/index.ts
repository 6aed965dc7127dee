// The isolation of ordinary data across the awaits of an async transaction.
export { forgetProbes, probeMark } from "../transaction/probes.js";
export { Footprint, writtenSince } from "./footprint.js";
export { type Location, WHOLE } from "./locations.js";
