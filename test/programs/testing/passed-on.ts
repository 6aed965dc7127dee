export { renamed as passedOn } from "./subjects.js";
