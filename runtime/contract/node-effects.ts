// The functions of Node and of the web platform that change nothing, and that programs call as if they were built in.
import type { Effect } from "./effects.js";

const constant: Effect = { kind: "constant" };
/** Reads its receiver and arguments natively, to any depth. */
const inspecting: Effect = { kind: "versioned" };
/** Gives an iterator of Node's own, whose steps could not be undone. A transaction gets one over a copy. */
const listing: Effect = { kind: "versioned", fresh: true };

const NUMBERS = "Int16 Int32 UInt16 UInt32 Uint16 Uint32 Int UInt Uint BigInt64 BigUInt64 BigUint64 Float Double";
const BUFFER_READERS = `readInt8 readUInt8 readUint8 ${NUMBERS.replace(/\w+/g, "read$&BE read$&LE")}`;

/** An owner, an effect, and the members that have it. An owner in lower case is a module, and any other a global class. */
// prettier-ignore
const rows: readonly (readonly [owner: string, effect: Effect, members: string])[] = [
  ["path", constant, "basename dirname extname format isAbsolute join normalize parse relative resolve toNamespacedPath"],
  ["assert", constant, "assert strict ok equal notEqual strictEqual notStrictEqual fail ifError match doesNotMatch"],
  ["assert", inspecting, "deepEqual notDeepEqual deepStrictEqual notDeepStrictEqual partialDeepStrictEqual"],
  ["assert", { ...inspecting, callbacks: [0] }, "throws doesNotThrow"],
  ["util", inspecting, "format formatWithOptions inspect isDeepStrictEqual"],
  ["util", constant, `stripVTControlCharacters isAnyArrayBuffer isArrayBuffer isAsyncFunction isDate isMap isNativeError
    isPromise isProxy isRegExp isSet isSharedArrayBuffer isTypedArray isUint8Array`],
  ["os", constant, "arch endianness homedir platform tmpdir"],
  ["url", constant, "domainToASCII domainToUnicode fileURLToPath pathToFileURL"],
  ["querystring", constant, "escape parse stringify unescape"],
  ["crypto", constant, "randomUUID"],
  ["process", constant, "cwd hrtime bigint uptime"],
  ["URL", constant, "constructor canParse parse toJSON toString"],
  ["URLSearchParams", constant, "get getAll has toString"],
  ["URLSearchParams", inspecting, "constructor"],
  ["URLSearchParams", { ...inspecting, callbacks: [0] }, "forEach"],
  ["URLSearchParams", listing, "entries keys values"],
  ["AbortSignal", constant, "throwIfAborted"],
  ["DOMException", constant, "constructor"],
  ["TextEncoder", constant, "constructor encode"],
  ["TextDecoder", constant, "constructor"],
  ["TextDecoder", inspecting, "decode"],
  ["Buffer", constant, "isBuffer isEncoding"],
  ["Buffer", inspecting, `alloc allocUnsafe byteLength compare concat equals from includes indexOf lastIndexOf slice
    subarray toJSON toString ${BUFFER_READERS}`],
];

let table: Map<string, Effect> | undefined;

/** By names such as `path.join` and `new URL`. Static and instance methods alike are named as in `URL.toString`. */
export function nodeEffects(): ReadonlyMap<string, Effect> {
  return (table ??= new Map(
    rows.flatMap(([owner, effect, members]) =>
      members.split(/\s+/).map((member) => [member === "constructor" ? `new ${owner}` : `${owner}.${member}`, effect]),
    ),
  ));
}
