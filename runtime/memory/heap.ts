// The one buffer that all threads of the process share, behind views that V8 can treat as constants.
import { AtomicError } from "../errors.js";
import { environmentVariable, inherited, ownLocation, reserveBuffer, usualReservation } from "../host.js";
import { claimThread, ONE_COPY } from "../one-copy.js";
import { Cell, LAYOUT_VERSION, Limit, Word } from "./layout.js";

const MEGABYTE = 2 ** 20;
const METADATA_BYTES = Cell.FirstBlock * 8;

/** Each megabyte of objects comes with a quarter for the rescue log. */
const BYTES_PER_MEGABYTE = MEGABYTE * 1.25;

/** Address space only: the system commits a page when it is first touched. A growable buffer would be 20 times slower. */
function reserve(): SharedArrayBuffer {
  const wanted = Math.min(Number(environmentVariable("TS_ATOMIC_HEAP_MB")) || 0, Limit.HeapMegabytes);
  for (let megabytes = Math.max(usualReservation, Math.ceil(wanted)); ; megabytes >>= 1) {
    try {
      return reserveBuffer(METADATA_BYTES + megabytes * BYTES_PER_MEGABYTE);
    } catch (error) {
      if (megabytes <= 1) throw error;
    }
  }
}

claimThread(ownLocation());

if (inherited !== undefined && inherited.version !== LAYOUT_VERSION) {
  throw new AtomicError(
    "INCOMPATIBLE",
    `This thread is loading ts-atomic from ${ownLocation()}, but its heap was laid out by another version, from ` +
      `${inherited.location}. ${ONE_COPY}`,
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
