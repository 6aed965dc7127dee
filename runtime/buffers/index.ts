// What the table of calls needs in order to let built-ins near typed arrays and DataViews.
export { requireInPlace } from "./barriers.js";
export { sharedIterable } from "./iteration.js";
export { viewMethod } from "./methods.js";
export { claimElement, privateCopy } from "./ranges.js";
export { isSharedView } from "./views.js";
