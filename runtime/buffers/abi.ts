export { isCurrent, loaded, mayStoreRaw, readElement, writeView } from "./elements.js";
