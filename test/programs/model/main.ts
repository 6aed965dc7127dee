// What a simulated thread can call. Each has a copy of this, with all of the runtime.
export { prepareAnomalies } from "./anomalies.js";
export { leaveNursery } from "./probe.js";
export { runScript } from "./scripts.js";
export { storages } from "./storages.js";
