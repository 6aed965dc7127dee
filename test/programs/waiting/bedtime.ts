import assert from "node:assert/strict";
import { same } from "../support/cases.js";
import { resume } from "../support/rival.js";
import { runs, sleepers, sleeps, untilAsleep } from "./sleep.js";

/** Lets the rival run until it sleeps in `retry`. */
export function putToSleep(): void {
  assert.equal(resume(), false, "The rival did not wait");
  untilAsleep();
}

/** `body` does not so much as wake the sleeper. */
export function expectUndisturbed(body: () => unknown): void {
  const before = sleeps();
  body();
  same([sleepers(), sleeps()], [1, before]);
}

/** The sleeper may look up, but does not run its transaction again. */
export function expectNoRerun(body: () => unknown): void {
  const before = runs();
  body();
  untilAsleep();
  same(runs(), before);
}
