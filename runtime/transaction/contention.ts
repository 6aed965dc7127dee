// Which path the next attempt takes: the fast one, then software, then serial, which cannot fail.
import { SITE_SLOTS } from "../contract/abi.js";
import { Cause } from "../descriptor.js";
import { spin } from "../engines/backoff.js";
import type { Engine } from "../engines/engine.js";
import { htm } from "../engines/htm.js";
import { selected } from "../engines/selection.js";
import { serial } from "../engines/serial.js";
import { subscribe } from "../engines/subscription.js";
import { Counter } from "../memory/layout.js";
import { ownCount } from "../memory/slots.js";
import { isTruce } from "./truce.js";

const FAST_ATTEMPTS = 3;
const OPTIMISTIC_ATTEMPTS = FAST_ATTEMPTS + 8;
const LONGEST_SKIP = 1024;
/** A site that falls back twice within this many fast commits is taken to fail regularly. */
const FORGIVING_COMMITS = 8;

/** How many more of its transactions each site starts in software. Below 0 it is none, but none by the shortest route. */
export const skips = new Int32Array(SITE_SLOTS);
const penalties = new Int32Array(SITE_SLOTS);
const lastFallback = new Float64Array(SITE_SLOTS).fill(-Infinity);

/** How many of a site's transactions start in software after one has needed a read log. */
const LOGGED_STARTS = 16;

export interface Timeout {
  readonly ms: number;
  readonly isOutermost: boolean;
  error(): Error;
}

/** What the current transaction carries from one attempt to the next. */
export const contention = {
  /** How far along the three paths it is. */
  stage: 0,
  /** Whether it may well retry, so that even a serial attempt should log its reads. */
  mayWait: false,
  /** When it first slept, or 0. */
  waitingSince: 0,
  /** The shortest limit among the scopes that the attempt retried from. */
  timeout: undefined as Timeout | undefined,
};

export function resetContention(): void {
  contention.stage = contention.waitingSince = 0;
  contention.mayWait = false;
  contention.timeout = undefined;
}

export const waitedMs = (): number => (contention.waitingSince === 0 ? 0 : performance.now() - contention.waitingSince);

export function runSerially(): void {
  contention.stage = OPTIMISTIC_ATTEMPTS;
}

export function avoidFastPath(site: number): void {
  skips[site] = Math.max(skips[site], LOGGED_STARTS);
}

export function chooseEngine(site: number): Engine {
  if (contention.stage < FAST_ATTEMPTS) {
    if (skips[site] > 0) {
      skips[site]--;
      contention.mayWait = true;
    } else if (selected.fastPath && !isTruce() && subscribe()) {
      return htm;
    }
    contention.stage = FAST_ATTEMPTS;
  }
  return contention.stage < OPTIMISTIC_ATTEMPTS ? selected.fallback : serial;
}

/** After an attempt that retried. One that kept no read log has to run again before it can sleep. */
export function expectToWait(site: number, hasSlept: boolean): void {
  avoidFastPath(site);
  contention.mayWait = true;
  contention.stage = hasSlept ? FAST_ATTEMPTS : Math.max(contention.stage + 1, FAST_ATTEMPTS);
}

function penalize(site: number): void {
  const now = ownCount(Counter.HtmCommits);
  const regular = now - lastFallback[site] < FORGIVING_COMMITS;
  penalties[site] = regular ? Math.min(penalties[site] * 2 + 1, LONGEST_SKIP) : 0;
  skips[site] = Math.max(skips[site], penalties[site]);
  lastFallback[site] = now;
}

/** Notes a failed attempt, and backs off. */
export function escalate(site: number, cause: Cause): void {
  const wasFast = contention.stage < FAST_ATTEMPTS;
  if (cause === Cause.NeedsSerial) contention.stage = OPTIMISTIC_ATTEMPTS;
  else if ((cause === Cause.Capacity || cause === Cause.Unsupported) && wasFast) contention.stage = FAST_ATTEMPTS;
  else spin(Math.random() * (8 << Math.min(++contention.stage, 6)));
  if (wasFast && contention.stage >= FAST_ATTEMPTS) penalize(site);
}
