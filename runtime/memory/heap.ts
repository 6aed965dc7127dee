// The one buffer that all threads of the process share, behind views that V8 can treat as constants.
import { AtomicError } from "../errors.js";
import { environmentVariable, inherited } from "../host.js";
import { Cell, LAYOUT_VERSION, Limit, Word } from "./layout.js";

const MEGABYTE = 2 ** 20;
const METADATA_BYTES = Cell.FirstBlock * 8;

/** Address space only: the system commits a page when it is first touched. A growable buffer would be 20 times slower. */
const RESERVED_MEGABYTES = 2048;
/** Each megabyte of objects comes with a quarter for the rescue log. */
const BYTES_PER_MEGABYTE = MEGABYTE * 1.25;

function reserve(): SharedArrayBuffer {
  const wanted = Math.min(Number(environmentVariable("TS_ATOMIC_HEAP_MB")) || 0, Limit.HeapMegabytes);
  for (let megabytes = Math.max(RESERVED_MEGABYTES, Math.ceil(wanted)); ; megabytes >>= 1) {
    try {
      return new SharedArrayBuffer(METADATA_BYTES + megabytes * BYTES_PER_MEGABYTE);
    } catch (error) {
      if (megabytes <= 1) throw error;
    }
  }
}

if (inherited !== undefined && inherited.version !== LAYOUT_VERSION) {
  throw new AtomicError(
    "INCOMPATIBLE",
    "This process already has a heap from another version of ts-atomic. Install one version for all of its packages.",
  );
}

export const buffer: SharedArrayBuffer = inherited?.buffer ?? reserve();
export const words = new Int32Array(buffer);
export const cells = new Float64Array(buffer);

/** The most that the heap can be configured to hold. */
export const reservedMegabytes: number = (buffer.byteLength - METADATA_BYTES) / BYTES_PER_MEGABYTE;
/** The word after the last object. */
export const objectsEnd: number = (METADATA_BYTES + reservedMegabytes * MEGABYTE) / 4;

if (inherited === undefined) words[Word.HeapId] = Math.random() * 2 ** 31;
