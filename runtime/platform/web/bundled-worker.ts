// threads/bundled-worker.ts, for browsers.
import type * as Entry from "../../threads/bundled-worker.js";
import { arrive, holdMessages, throwToParent } from "./arrival.js";

export const serveBundle: typeof Entry.serveBundle = (modules) => {
  const messages = holdMessages();
  messages.first
    .then(arrive)
    .then(async (handover) => {
      messages.release();
      const { serveHandover } = await import("./assignment.js");
      serveHandover(handover, modules);
    })
    .catch(throwToParent);
};
