export { callee } from "./callee.js";
