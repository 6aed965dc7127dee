// Stands for runtime/host.ts. A simulated thread has no event loop.
import { machine } from "machine";

export const { isDate, isProxy, textFrom, textInto } = machine.realHost;
export const { threadId, weaklyOrdered, hasEnded, openBroadcast, onWorkerExit } = machine;

export const isMainThread = threadId === 0;
export const inherited = isMainThread ? undefined : { parent: 0 };
export const environmentVariable = (name) => (name === "TS_ATOMIC_ENGINE" ? machine.engine : undefined);
export const ownTask = () => threadId;
export const moduleUrl = (module) => module;
export const javaScriptBytes = () => Infinity;

const ignore = () => {};
export {
  ignore as afterOwnExit,
  ignore as bequeath,
  ignore as collectJavaScript,
  ignore as keepAliveForThreads,
  ignore as later,
  ignore as loadModuleNow,
  ignore as loosenWeakRefs,
  ignore as onOwnExit,
  ignore as ownFile,
  ignore as warn,
};
