// Stands for runtime/host.ts. A simulated thread has no event loop.
import { machine } from "machine";

export const { advice, builtInModule, freezeConsoleCall, javaScriptLimit, textFrom, textInto } = machine.realHost;
export const { isArrayBuffer, isDate, isMap, isPromise, isProxy, isRegExp, isSet } = machine.realHost;
export const { isWeakMap, isWeakSet, knowsProxies, mayBeGenerator, usualReservation } = machine.realHost;
export const { threadId, weaklyOrdered, hasEnded, openBroadcast, onWorkerExit } = machine;

export const isMainThread = threadId === 0;
export const inherited = isMainThread ? undefined : { parent: 0 };
export const exitProves = "family";
export const environmentVariable = (name) => (name === "TS_ATOMIC_ENGINE" ? machine.engine : undefined);
export const ownTask = () => threadId;
export const moduleUrl = (module) => module;
export const javaScriptBytes = () => Infinity;

// These are the machine's `Atomics`.
export const block = (...args) => Atomics.wait(...args);
export const doze = block;
export const notify = (...args) => Atomics.notify(...args);
export const whenNotified = (...args) => Promise.resolve(Atomics.waitAsync(...args).value);

const ignore = () => {};
export {
  ignore as afterOwnExit,
  ignore as bequeath,
  ignore as collectJavaScript,
  ignore as delay,
  ignore as expectTermination,
  ignore as handHeapTo,
  ignore as isMainModule,
  ignore as keepAliveForThreads,
  ignore as later,
  ignore as loadModuleNow,
  ignore as loosenWeakRefs,
  ignore as onOwnExit,
  ignore as ownLocation,
  ignore as ownStarter,
  ignore as requireSharing,
  ignore as reserveBuffer,
  ignore as startWorker,
  ignore as warn,
};
