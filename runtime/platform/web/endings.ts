import type { Threads } from "../platform.js";
import { exitListeners } from "./deaths.js";

export function onWorkerExit(listener: (threadId: number) => void): void {
  exitListeners.push(listener);
}

export const exitProves: Threads["exitProves"] = "thread";

// A page cannot ask the operating system, and a worker gets no notice of its own end.
export const ownTask = (): number => 0;
export const hasEnded: Threads["hasEnded"] = () => false;
export const expectTermination = (): void => {};
export const onOwnExit: Threads["onOwnExit"] = () => {};
export const afterOwnExit: Threads["afterOwnExit"] = () => {};
