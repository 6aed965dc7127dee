// Dates, regular expressions, and the built-ins that read a whole graph of objects.
import { isSharedView, privateCopy, requireInPlace, viewMethod } from "../../buffers/index.js";
import { effects } from "../../contract/effects.js";
import { isMap, isProxy, isRegExp, isSet } from "../../host.js";
import type { Callable } from "../../marks.js";
import { saveTime } from "../../ordinary/dates.js";
import { flushDeletions } from "../../ordinary/deletions.js";
import { sawContents, sawConverted, sawProperties } from "../../ordinary/reads.js";
import { refuse } from "../../ordinary/refusal.js";
import { isObject, saveOwn } from "../../ordinary/writes.js";
import { born } from "../../transaction/births.js";
import { observing } from "../../transaction/probes.js";
import { unbounded } from "../../transaction/progress.js";
import { charge, lengthOf } from "./cost.js";
import { probingReplacer } from "./serializing.js";
import { membersOf, type Version, type Versions } from "./version.js";

const onDate: Version = (native, date, args) => {
  saveTime(date as object);
  return Reflect.apply(native, date, args);
};

/** Matching moves `lastIndex`, and may backtrack for any length of time. */
function beforeMatching(pattern: unknown, text: unknown): void {
  if (typeof pattern === "string") return charge(lengthOf(text));
  unbounded();
  if (isRegExp(pattern)) saveOwn(pattern, "lastIndex");
}

const onRegExp: Version = (native, pattern, args) => {
  beforeMatching(pattern, args[0]);
  return Reflect.apply(native, pattern, args);
};

const onString: Version = (native, text, args) => {
  beforeMatching(args[0], text);
  return Reflect.apply(native, text, args);
};

function probeWhole(object: object): void {
  sawContents(object);
  if (isMap(object) || isSet(object)) sawProperties(object);
  else if (!Array.isArray(object)) sawConverted(object);
}

/**
 * Readies all that a value leads to for a built-in that reads it natively: shared buffers, and Maps and Sets with
 * pending deletions. It runs no getter and no trap.
 */
export function exposeGraph(root: unknown, depth = Infinity): void {
  if (!isObject(root)) return;
  unbounded();
  const depths = new Map<object, number>([[root, 0]]);
  for (const [object, level] of depths) {
    if (isSharedView(object) || (globalThis.SharedArrayBuffer && object instanceof SharedArrayBuffer)) requireInPlace();
    flushDeletions(object);
    if (observing()) probeWhole(object);
    if (level >= depth || ArrayBuffer.isView(object) || isProxy(object)) continue;
    const reach = (value: unknown): void => {
      if (typeof value === "object" && value !== null && !depths.has(value)) depths.set(value, level + 1);
    };
    if (Array.isArray(object)) {
      Object.values(object).forEach(reach);
      continue;
    }
    if (isMap(object)) Map.prototype.forEach.call(object, (value, key) => [key, value].forEach(reach));
    else if (isSet(object)) Set.prototype.forEach.call(object, reach);
    for (const key of Object.keys(object)) reach(Object.getOwnPropertyDescriptor(object, key)?.value);
  }
}

export const valueVersions = (): Versions => ({
  ...Object.fromEntries(
    [...effects().keys()].filter((name) => name.startsWith("Date.prototype.set")).map((name) => [name, onDate]),
  ),
  ...membersOf("RegExp.prototype", {
    exec: onRegExp,
    test: onRegExp,
    "[Symbol.match]": onRegExp,
    "[Symbol.matchAll]": onRegExp,
    "[Symbol.replace]": onRegExp,
    "[Symbol.search]": onRegExp,
    "[Symbol.split]": onRegExp,
  }),
  ...membersOf("String.prototype", {
    match: onString,
    matchAll: onString,
    replace: onString,
    replaceAll: onString,
    search: onString,
    split: onString,
  }),
  "JSON.stringify"(native, receiver, args) {
    exposeGraph(args[0]);
    if (observing()) args[1] = probingReplacer(args[1]);
    return Reflect.apply(native, receiver, args);
  },
  structuredClone(native, receiver, args, place) {
    if ((args[1] as { transfer?: unknown[] } | undefined)?.transfer?.length) {
      refuse("transferred a buffer with structuredClone, which could not be undone", place);
    }
    exposeGraph(args[0]);
    return born(Reflect.apply(native, receiver, args));
  },
  "SharedArrayBuffer.prototype.slice"(native, receiver, args) {
    requireInPlace();
    return Reflect.apply(native, receiver, args);
  },
  "Uint8Array.prototype.setFromBase64": decodeInto,
  "Uint8Array.prototype.setFromHex": decodeInto,
});

/** Decodes into a copy, and stores that as `set` would. What was decoded before an error counts, as it does natively. */
function decodeInto(...[native, target, args]: Parameters<Version>): unknown {
  if (!(target instanceof Uint8Array)) return Reflect.apply(native, target, args);
  const copy = isSharedView(target) ? privateCopy(target) : new Uint8Array(target);
  try {
    return Reflect.apply(native, copy, args);
  } finally {
    viewMethod("set", Uint8Array.prototype.set as Callable).call(target, copy);
  }
}
