// threads/join.ts, for browsers.
import type * as Entry from "../../threads/join.js";
import { arrive, holdMessages, throwToParent } from "./arrival.js";
import { isWorker } from "./scope.js";

const PATIENCE_MS = 5000;
const STILL_WAITING =
  'joinHeap() is still waiting for the heap. Call shareHeap(worker), from "ts-atomic", in its parent.';

export const joinHeap: typeof Entry.joinHeap = (load) => {
  if (!isWorker) return void load();
  const messages = holdMessages();
  const reminder = setTimeout(() => console.warn(STILL_WAITING), PATIENCE_MS);
  messages.first
    .finally(() => clearTimeout(reminder))
    .then(arrive)
    .then(() => load())
    .then(messages.release, throwToParent);
};
