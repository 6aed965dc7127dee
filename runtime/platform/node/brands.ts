import { nodeModule } from "./modules.js";

export const knowsProxies: boolean = true;

export const {
  isProxy,
  isMap,
  isSet,
  isWeakMap,
  isWeakSet,
  isDate,
  isRegExp,
  isArrayBuffer,
  isPromise,
  isGeneratorObject: mayBeGenerator,
} = nodeModule("util/types");
