import type { Engine, SoftwareEngine } from "../engines/engine.js";
import { htm } from "../engines/htm.js";
import { serial } from "../engines/serial.js";

/** The engine of the current attempt. Between transactions it is `htm` whenever `tx.snapshot` is a time. */
export let engine: Engine = htm;

export function useEngine(next: Engine): void {
  engine = next;
}

export const isSoftware = (one: Engine): one is SoftwareEngine => one !== htm && one !== serial;
