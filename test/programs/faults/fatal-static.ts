// A class whose static initialiser springs the worker's trap, if it has one.
import { shared } from "ts-atomic";
import { ownOrders, spring } from "./roles.js";
import { blockUntil, raise, Signal } from "./signals.js";

const { signals, trap } = ownOrders();

function initialise(): number {
  if (trap !== undefined) spring(trap, signals);
  return 7;
}

raise(signals, Signal.Ready);
blockUntil(signals, Signal.Go);

@shared
class Registry {
  static value = initialise();
}

Atomics.store(signals, Signal.Acknowledged, Registry.value);
raise(signals, Signal.Release);
