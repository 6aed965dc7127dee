// Which path the next attempt takes: the fast one, then software, then serial, which cannot fail.
import { SITE_SLOTS } from "../contract/abi.js";
import { Cause } from "../descriptor.js";
import { spin } from "../engines/backoff.js";
import type { Engine } from "../engines/engine.js";
import { htm, htmSubscribe } from "../engines/htm.js";
import { selected } from "../engines/selection.js";
import { serial } from "../engines/serial.js";
import { Counter } from "../memory/layout.js";
import { ownCount } from "../memory/slots.js";

const FAST_ATTEMPTS = 3;
const OPTIMISTIC_ATTEMPTS = FAST_ATTEMPTS + 8;
const LONGEST_SKIP = 1024;
/** A site that falls back twice within this many fast commits is taken to fail regularly. */
const FORGIVING_COMMITS = 8;

/** How many more of its transactions each site starts in software. */
export const skips = new Int32Array(SITE_SLOTS);
const penalties = new Int32Array(SITE_SLOTS);
const lastFallback = new Float64Array(SITE_SLOTS).fill(-Infinity);

/** How far along the three paths the current transaction is. */
export const contention = { stage: 0 };

export function chooseEngine(site: number): Engine {
  if (contention.stage < FAST_ATTEMPTS) {
    if (skips[site] > 0) skips[site]--;
    else if (selected.fastPath && htmSubscribe()) return htm;
    contention.stage = FAST_ATTEMPTS;
  }
  return contention.stage < OPTIMISTIC_ATTEMPTS ? selected.fallback : serial;
}

function penalize(site: number): void {
  const now = ownCount(Counter.HtmCommits);
  const regular = now - lastFallback[site] < FORGIVING_COMMITS;
  skips[site] = penalties[site] = regular ? Math.min(penalties[site] * 2 + 1, LONGEST_SKIP) : 0;
  lastFallback[site] = now;
}

/** Notes a failed attempt, and backs off. */
export function escalate(site: number, cause: Cause): void {
  const wasFast = contention.stage < FAST_ATTEMPTS;
  if (cause === Cause.NeedsSerial) contention.stage = OPTIMISTIC_ATTEMPTS;
  else if (cause === Cause.Capacity && wasFast) contention.stage = FAST_ATTEMPTS;
  else spin(Math.random() * (8 << Math.min(++contention.stage, 6)));
  if (wasFast && contention.stage >= FAST_ATTEMPTS) penalize(site);
}
