// The model's judge, on histories whose verdicts are known.
import { expect, test } from "vitest";
import { isSerializable } from "./model/history.js";

/** As in "committed 0-9 r0=0 w1=5": its fate, its span of time, and its accesses. */
function attempt(text) {
  const [fate, span, ...accesses] = text.split(" ");
  const [start, end] = span.split("-").map(Number);
  const pairs = (verb) => accesses.filter((one) => one[0] === verb).map((one) => one.slice(1).split("=").map(Number));
  return { fate, start, end, reads: pairs("r"), writes: pairs("w") };
}

const holds = (texts) => isSerializable(texts.map(attempt), (a, b) => a.end < b.start);

test.each([
  ["overlapping attempts in either order", "committed 0-9 r0=1", "committed 1-8 w0=1"],
  ["an aborted attempt that read an older state", "committed 0-5 w0=1 w1=1", "aborted 1-9 r0=0 r1=0"],
  ["a commit that a death cut short and that took effect", "unknown 0-5 w0=1 w1=1", "committed 6-9 r0=1 r1=1"],
  ["one that did not", "unknown 0-5 w0=1 w1=1", "committed 6-9 r0=0 r1=0"],
])("accepts %s", (_, ...attempts) => expect(holds(attempts)).toBe(true));

test.each([
  ["a lost update", "committed 0-9 r0=0 w0=1", "committed 1-8 r0=0 w0=2"],
  ["write skew", "committed 0-9 r0=0 w1=1", "committed 1-8 r1=0 w0=2"],
  ["a stale read after a commit has returned", "committed 0-5 w0=1", "committed 6-9 r0=0"],
  ["a torn snapshot in an attempt that aborts", "committed 0-5 w0=1 w1=1", "aborted 1-9 r0=0 r1=1"],
  ["a read of an aborted write", "aborted 0-5 w0=1", "committed 1-9 r0=1"],
  ["half of a dead thread's commit", "unknown 0-5 w0=1 w1=1", "committed 6-9 r0=1 r1=0"],
])("rejects %s", (_, ...attempts) => expect(holds(attempts)).toBe(false));
