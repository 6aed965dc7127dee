export { add as note, notes } from "./notes.js";
