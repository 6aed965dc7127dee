// What a thread awaits that is simulated: timers, and the waits of `Atomics.waitAsync`.
import { setImmediate } from "node:timers";
import { Action } from "../board.js";
import { current, type Turns } from "./turns.js";

export interface Event {
  /** In simulated time. */
  due: number;
  /** The wait on the board whose end brings it about sooner. */
  readonly wait?: number;
  fire(wasNotified: boolean): void;
}

/** In the order in which they were added. */
export const events = new Set<Event>();

const wasNotified = ({ wait }: Event, { stage }: Turns): boolean => wait !== undefined && stage.board.isOver(wait);

function nextEvent(turns: Turns): Event | undefined {
  const all = [...events];
  const earliest = all.reduce((best, event) => (event.due < best.due ? event : best), all[0]);
  return all.find((event) => wasNotified(event, turns)) ?? (earliest?.due <= turns.now ? earliest : undefined);
}

/** One at a time, since promises settle between two timers. */
function fireNext(): void {
  const { turns } = current;
  const event = turns && nextEvent(turns);
  if (turns === undefined || event === undefined) return;
  const isNotified = wasNotified(event, turns);
  events.delete(event);
  if (event.wait !== undefined) turns.stage.board.endWait(event.wait);
  setImmediate(fireNext);
  event.fire(isNotified);
}

/** For a thread that is busy, and may never be idle until one of its events has come. */
export function fireDueSoon(): void {
  if (events.size > 0) setImmediate(fireNext);
}

/** When the event loop has nothing real left to do. Other threads run until an event comes. */
export function idle(): void {
  const { turns } = current;
  if (turns === undefined) return;
  if (nextEvent(turns) === undefined) turns.log(Action.Await);
  while (nextEvent(turns) === undefined) turns.sleep(Math.min(...[...events].map(({ due }) => due)));
  setImmediate(fireNext);
}
