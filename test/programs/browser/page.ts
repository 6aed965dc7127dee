import * as alone from "./alone.js";
import * as threads from "./threads.js";

Object.assign(globalThis, { cases: { ...alone, ...threads } });
