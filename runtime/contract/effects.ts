// The effect of every built-in. The compiler decides from it what to emit, and the runtime what to call instead.

export type EffectKind =
  /** No effects, no callback or iterable, and bounded time: compiled code calls it directly. */
  | "constant"
  /** No effects, in time that grows with the length of its receiver, arguments and result. */
  | "linear"
  /** No effects, in time that cannot be told beforehand. */
  | "unbounded"
  /** Has a version of its own in the runtime, which undoes its writes or checks what it calls. */
  | "versioned"
  /** Formatted at the call, and printed when the transaction ends. */
  | "output"
  | "unsafe";

export interface Effect {
  readonly kind: EffectKind;
  /** What an unsafe built-in is, to follow "it is". */
  readonly reason?: string;
  /** Unsafe only in a synchronous transaction. */
  readonly inAsync?: boolean;
  /** The positions of the arguments that it calls. */
  readonly callbacks?: readonly number[];
  /** The positions of the arguments that it iterates. */
  readonly iterables?: readonly number[];
  /** The positions of the arguments whose elements it reads by index, which may be a shared buffer's. */
  readonly contents?: readonly number[];
  /** Whether an object that it returns is always a new one. */
  readonly fresh?: boolean;
}

const constant: Effect = { kind: "constant" };
const linear: Effect = { kind: "linear" };
const unbounded: Effect = { kind: "unbounded" };
const versioned: Effect = { kind: "versioned" };
const unsafe = (reason: string): Effect => ({ kind: "unsafe", reason });
const calling = (effect: Effect, position: number): Effect => ({ ...effect, callbacks: [position] });
const iterating = (effect: Effect, position: number): Effect => ({ ...effect, iterables: [position] });
const reading = (effect: Effect, position: number): Effect => ({ ...effect, contents: [position] });
const fresh = (effect: Effect): Effect => ({ ...effect, fresh: true });

const asynchronous = unsafe("asynchronous");
const promising: Effect = { ...asynchronous, inAsync: true };
const irreversible = unsafe("impossible to undo");
const uncompiled = unsafe("a way to run code that the compiler has not seen");

const TYPED_ARRAYS = `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float16Array
  Float32Array Float64Array BigInt64Array BigUint64Array`;
const ELEMENTS = "Int8 Uint8 Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64 BigUint64";
const ERRORS = "Error EvalError RangeError ReferenceError SyntaxError TypeError URIError SuppressedError";
const DATE_PARTS = "Date FullYear Hours Milliseconds Minutes Month Seconds";
const FORMATTERS = `Collator DateTimeFormat DisplayNames DurationFormat ListFormat NumberFormat PluralRules
  RelativeTimeFormat Segmenter`;
const SEARCHES = "every find findIndex findLast findLastIndex forEach reduce reduceRight some";

const words = (list: string): string[] => list.trim().split(/\s+/);
const each = (list: string, pattern: string): string =>
  words(list)
    .map((word) => pattern.replaceAll("*", word))
    .join(" ");

/** An owner, an effect, and the members that have it. `@x` is `Symbol.x`. The owner "" is the global object. */
type Row = readonly [owner: string, effect: Effect, members: string];

// prettier-ignore
const rows = (): Row[] => [
  ["", constant, `Boolean Date Number Object Symbol isFinite isNaN parseFloat parseInt ${ERRORS}`],
  ["", linear, "String decodeURI decodeURIComponent encodeURI encodeURIComponent escape unescape atob btoa"],
  ["", unbounded, "BigInt RegExp"],
  ["", fresh(linear), "Array"],
  ["", iterating(linear, 0), "AggregateError"],
  ["", versioned, "structuredClone"],
  ["", uncompiled, "eval Function"],
  ["", unsafe("a timer"), "setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate"],
  ["", asynchronous, "queueMicrotask"],
  ["", unsafe("I/O"), "fetch"],
  ["new", constant, `Boolean Date Iterator Number String WeakRef ${ERRORS}`],
  ["new", linear, "Array DataView Object Proxy"],
  ["new", unbounded, "ArrayBuffer SharedArrayBuffer RegExp"],
  ["new", iterating(linear, 0), `AggregateError Map Set WeakMap WeakSet ${TYPED_ARRAYS}`],
  ["new", unbounded, each(`${FORMATTERS} Locale`, "Intl.*")],
  ["new", uncompiled, "Function"],
  ["new", calling(promising, 0), "Promise"],
  ["new", asynchronous, "FinalizationRegistry AsyncDisposableStack"],
  ["new", irreversible, "DisposableStack"],

  ["Object", constant, "hasOwn is"],
  ["Object", fresh(linear), "create getOwnPropertyNames getOwnPropertySymbols keys"],
  ["Object", fresh(reading(linear, 0)), "entries getOwnPropertyDescriptor getOwnPropertyDescriptors values"],
  ["Object", fresh(iterating(linear, 0)), "fromEntries"],
  ["Object", fresh(calling(iterating(linear, 0), 1)), "groupBy"],
  ["Object", versioned, `assign defineProperties defineProperty freeze getPrototypeOf isExtensible isFrozen isSealed
    preventExtensions seal setPrototypeOf`],
  ["Object.prototype", constant, `hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
    __lookupGetter__ __lookupSetter__`],
  ["Object.prototype", versioned, "__defineGetter__ __defineSetter__"],
  ["Reflect", constant, "has"],
  ["Reflect", reading(linear, 0), "get getOwnPropertyDescriptor"],
  ["Reflect", fresh(linear), "ownKeys"],
  ["Reflect", calling(versioned, 0), "apply"],
  ["Reflect", versioned, `construct defineProperty deleteProperty getPrototypeOf isExtensible preventExtensions set
    setPrototypeOf`],
  ["Proxy", linear, "revocable"],
  ["Function.prototype", constant, "toString @hasInstance"],
  ["Function.prototype", versioned, "apply bind call"],
  ["Error", constant, "isError"],
  ["Error", versioned, "captureStackTrace"],
  ["Error.prototype", constant, "toString"],

  ["Array", constant, "isArray"],
  ["Array", fresh(linear), "of"],
  ["Array", fresh(calling(iterating(linear, 0), 1)), "from"],
  ["Array", asynchronous, "fromAsync"],
  ["Array.prototype", constant, "at"],
  ["Array.prototype", linear, "includes indexOf join lastIndexOf toString"],
  ["Array.prototype", unbounded, "toLocaleString"],
  ["Array.prototype", fresh(linear), "concat flat slice toReversed toSpliced with"],
  ["Array.prototype", calling(linear, 0), SEARCHES],
  ["Array.prototype", fresh(calling(linear, 0)), "filter flatMap map toSorted"],
  ["Array.prototype", versioned, "copyWithin fill pop push reverse shift splice unshift entries keys values @iterator"],
  ["Array.prototype", calling(versioned, 0), "sort"],

  ["Map", fresh(calling(iterating(linear, 0), 1)), "groupBy"],
  ["Map.prototype", versioned, "clear delete get getOrInsert has set entries keys values @iterator"],
  ["Map.prototype", calling(versioned, 0), "forEach"],
  ["Map.prototype", calling(versioned, 1), "getOrInsertComputed"],
  ["Set.prototype", versioned, `add clear delete has entries keys values @iterator difference intersection
    isDisjointFrom isSubsetOf isSupersetOf symmetricDifference union`],
  ["Set.prototype", calling(versioned, 0), "forEach"],
  ["WeakMap.prototype", constant, "get has"],
  ["WeakMap.prototype", versioned, "delete getOrInsert set"],
  ["WeakMap.prototype", calling(versioned, 1), "getOrInsertComputed"],
  ["WeakSet.prototype", constant, "has"],
  ["WeakSet.prototype", versioned, "add delete"],
  ["WeakRef.prototype", constant, "deref"],
  ["FinalizationRegistry.prototype", asynchronous, "register unregister"],

  ["Iterator", versioned, "concat from"],
  ["Iterator.prototype", constant, "@iterator"],
  ["Iterator.prototype", versioned, "drop take toArray @dispose"],
  ["Iterator.prototype", calling(versioned, 0), "every filter find flatMap forEach map reduce some"],
  ["ArrayIterator.prototype", versioned, "next"],
  ["MapIterator.prototype", versioned, "next"],
  ["SetIterator.prototype", versioned, "next"],
  ["StringIterator.prototype", versioned, "next"],
  ["RegExpStringIterator.prototype", versioned, "next"],
  ["SegmentIterator.prototype", versioned, "next"],
  ["IteratorHelper.prototype", versioned, "next return"],
  ["WrapForValidIterator.prototype", versioned, "next return"],
  ["Generator.prototype", versioned, "next return throw"],
  ["AsyncIterator.prototype", promising, "@asyncIterator"],
  ["AsyncIterator.prototype", asynchronous, "@asyncDispose"],
  ["AsyncGenerator.prototype", promising, "next return throw"],
  ["Promise", promising, "all allSettled any race reject resolve withResolvers"],
  ["Promise", calling(promising, 0), "try"],
  ["Promise.prototype", { ...promising, callbacks: [0, 1] }, "catch finally then"],
  ["DisposableStack.prototype", irreversible, "adopt defer dispose move use @dispose"],
  ["AsyncDisposableStack.prototype", asynchronous, "adopt defer disposeAsync move use @asyncDispose"],

  ["String", constant, "fromCharCode fromCodePoint"],
  ["String", linear, "raw"],
  ["String.prototype", constant, "at charAt charCodeAt codePointAt concat slice substr substring toString valueOf"],
  ["String.prototype", linear, `endsWith includes indexOf isWellFormed lastIndexOf localeCompare normalize padEnd padStart
    repeat startsWith toLocaleLowerCase toLocaleUpperCase toLowerCase toUpperCase toWellFormed trim trimEnd trimLeft
    trimRight trimStart anchor big blink bold fixed fontcolor fontsize italics link small strike sub sup`],
  ["String.prototype", versioned, "match matchAll search split @iterator"],
  ["String.prototype", calling(versioned, 1), "replace replaceAll"],
  ["RegExp", linear, "escape"],
  ["RegExp.prototype", constant, "toString"],
  ["RegExp.prototype", versioned, "exec test @match @matchAll @search @split"],
  ["RegExp.prototype", calling(versioned, 1), "@replace"],
  ["RegExp.prototype", irreversible, "compile"],
  ["JSON", constant, "isRawJSON"],
  ["JSON", linear, "rawJSON"],
  ["JSON", calling(unbounded, 1), "parse"],
  ["JSON", calling(versioned, 1), "stringify"],

  ["Math", constant, `abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 f16round floor fround
    hypot imul log log10 log1p log2 max min pow random round sign sin sinh sqrt tan tanh trunc`],
  ["Math", iterating(linear, 0), "sumPrecise"],
  ["Number", constant, "isFinite isInteger isNaN isSafeInteger parseFloat parseInt"],
  ["Number.prototype", constant, "toExponential toFixed toPrecision toString valueOf"],
  ["Number.prototype", unbounded, "toLocaleString"],
  ["BigInt", constant, "asIntN asUintN"],
  ["BigInt.prototype", constant, "valueOf"],
  ["BigInt.prototype", unbounded, "toLocaleString toString"],
  ["Boolean.prototype", constant, "toString valueOf"],
  ["Symbol", constant, "for keyFor"],
  ["Symbol.prototype", constant, "toString valueOf @toPrimitive"],
  ["Date", constant, "UTC now parse"],
  ["Date.prototype", constant, `${each(`${DATE_PARTS} Day`, "get* getUTC*")} getTime getTimezoneOffset getYear toDateString
    toGMTString toISOString toJSON toString toTemporalInstant toTimeString toUTCString valueOf @toPrimitive`],
  ["Date.prototype", unbounded, "toLocaleDateString toLocaleString toLocaleTimeString"],
  ["Date.prototype", versioned, `${each(DATE_PARTS, "set* setUTC*")} setTime setYear`],
  ["performance", constant, "now"],

  ["ArrayBuffer", constant, "isView"],
  ["ArrayBuffer.prototype", unbounded, "slice sliceToImmutable"],
  ["ArrayBuffer.prototype", irreversible, "resize transfer transferToFixedLength transferToImmutable"],
  ["SharedArrayBuffer.prototype", versioned, "slice"],
  ["SharedArrayBuffer.prototype", irreversible, "grow"],
  ["TypedArray", linear, "of"],
  ["TypedArray", calling(iterating(linear, 0), 1), "from"],
  ["TypedArray.prototype", versioned, `at copyWithin entries fill includes indexOf join keys lastIndexOf reverse set slice
    subarray toLocaleString toReversed toString values with @iterator`],
  ["TypedArray.prototype", calling(versioned, 0), `${SEARCHES} filter map sort toSorted`],
  ["Uint8Array", linear, "fromBase64 fromHex"],
  ["Uint8Array.prototype", linear, "toBase64 toHex"],
  ["Uint8Array.prototype", versioned, "setFromBase64 setFromHex"],
  ["DataView.prototype", versioned, each(ELEMENTS, "get* set*")],
  ["Atomics", unsafe("an access that other threads see at once"), `add and compareExchange exchange isLockFree load notify
    or pause store sub wait waitAsync xor`],

  ["Intl", unbounded, `getCanonicalLocales supportedValuesOf Collator DateTimeFormat NumberFormat
    ${each(FORMATTERS, "*.supportedLocalesOf *.prototype.resolvedOptions")}`],
  // These three are getters that make a function for each formatter, which the runtime could not recognise.
  ["Intl", constant, "Collator.prototype.compare DateTimeFormat.prototype.format NumberFormat.prototype.format"],
  ["Intl.DateTimeFormat.prototype", unbounded, "formatRange formatRangeToParts formatToParts"],
  ["Intl.NumberFormat.prototype", unbounded, "formatRange formatRangeToParts formatToParts"],
  ["Intl.DisplayNames.prototype", unbounded, "of"],
  ["Intl.DurationFormat.prototype", unbounded, "format formatToParts"],
  ["Intl.ListFormat.prototype", iterating(unbounded, 0), "format formatToParts"],
  ["Intl.PluralRules.prototype", unbounded, "select selectRange"],
  ["Intl.RelativeTimeFormat.prototype", unbounded, "format formatToParts"],
  ["Intl.Segmenter.prototype", unbounded, "segment"],
  ["Intl.Locale.prototype", unbounded, `getCalendars getCollations getHourCycles getNumberingSystems getTextInfo
    getTimeZones getWeekInfo maximize minimize toString`],
  ["Segments.prototype", unbounded, "containing"],
  ["Segments.prototype", versioned, "@iterator"],

  ["console", { kind: "output" }, `assert clear count countReset debug dir dirxml error group groupCollapsed groupEnd info
    log profile profileEnd table time timeEnd timeLog timeStamp trace warn`],
];

function nameOf(owner: string, member: string): string {
  if (member.startsWith("@")) return `${owner}[Symbol.${member.slice(1)}]`;
  return owner === "" ? member : owner === "new" ? `new ${member}` : `${owner}.${member}`;
}

let table: Map<string, Effect> | undefined;

/** Every entry by name. It includes built-ins that only newer engines have. */
export function effects(): ReadonlyMap<string, Effect> {
  if (table !== undefined) return table;
  table = new Map();
  for (const [owner, effect, members] of rows()) {
    for (const member of words(members)) table.set(nameOf(owner, member), effect);
  }
  return table;
}

/**
 * Takes a name such as `parseInt`, `new Map`, `Array.from`, `TypedArray.prototype.fill`, `Generator.prototype.next`
 * or `Array.prototype[Symbol.iterator]`.
 */
export function effectOf(name: string): Effect | undefined {
  // Every Temporal object is immutable, so its hundreds of methods need no list.
  return effects().get(name) ?? (/^(new )?Temporal\./.test(name) ? unbounded : undefined);
}
