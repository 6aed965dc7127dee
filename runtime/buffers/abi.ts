export { readElement, writeView } from "./elements.js";
