// Two SharedArrayBuffer objects can be the same memory, and JavaScript has no way to ask. That matters only when a
// software attempt touches, through one, bytes that it has yet to write through the other. It then finds out by
// experiment, once for each pair, and runs serially if they are the same.
import { Cause, Clock, restart } from "../descriptor.js";
import { bufferUse, bufferWrites, regionAt } from "../engines/buffer-logs.js";
import type { SoftwareEngine } from "../engines/engine.js";
import type { Region } from "../engines/region.js";
import { preserveWord } from "../engines/rescue-log.js";
import { unlock } from "../engines/sequence-lock.js";
import { guardLock } from "../transaction/serializing.js";

/** Each access may have to look in every buffer that was written. Past this many, running serially is cheaper. */
const MOST_WRITTEN = 64;
const WASM_PAGE = 65536;

/** Whether two regions are the same memory, for the pairs that have been tried. */
const verdicts = new WeakMap<Region, WeakMap<Region, boolean>>();

function remember(a: Region, b: Region, same: boolean): void {
  verdicts.set(a, (verdicts.get(a) ?? new WeakMap<Region, boolean>()).set(b, same));
}

function capacityOf({ buffer }: Region): number {
  return (buffer as { maxByteLength?: number }).maxByteLength ?? buffer.byteLength;
}

function mayAlias(a: Region, b: Region): boolean {
  const known = verdicts.get(a)?.get(b);
  if (known !== undefined) return known;
  // A WebAssembly memory that grows gets a longer buffer, and the shorter one stays in use.
  return capacityOf(a) === capacityOf(b) || (capacityOf(a) % WASM_PAGE === 0 && capacityOf(b) % WASM_PAGE === 0);
}

/** What the current attempt has noted. It names regions by slot, so as not to keep their buffers alive. */
const notes = {
  attempt: -1,
  written: [] as number[],
  /** For each region, the written ones that may be the same memory, out of the first `considered`. */
  suspects: [] as ({ slots: number[]; considered: number } | undefined)[],
};

function refreshNotes(): void {
  if (notes.attempt === bufferUse.attempt) return;
  notes.attempt = bufferUse.attempt;
  while (notes.written.length !== 0) notes.written.pop();
  while (notes.suspects.length !== 0) notes.suspects.pop();
}

export function noteWritten(slot: number): void {
  refreshNotes();
  if (!notes.written.includes(slot) && notes.written.push(slot) > MOST_WRITTEN) restart(Cause.NeedsSerial);
}

function suspectsOf(region: Region): number[] {
  refreshNotes();
  const suspects = (notes.suspects[region.slot] ??= { slots: [], considered: 0 });
  while (suspects.considered < notes.written.length) {
    const slot = notes.written[suspects.considered++];
    if (slot !== region.slot && mayAlias(region, regionAt(slot))) suspects.slots.push(slot);
  }
  return suspects.slots;
}

/** Before a software attempt reads or writes some bytes of a word. */
export function ruleOutAliases(engine: SoftwareEngine, region: Region, at: number, mask: number): void {
  if (bufferUse.regions === 1 || bufferWrites.length === 0) return;
  const suspects = suspectsOf(region);
  for (let i = suspects.length - 1; i >= 0; i--) {
    const index = bufferWrites.find(suspects[i], at);
    const overlap = index < 0 ? 0 : bufferWrites.masks[index] & mask;
    if (overlap === 0) continue;
    const written = regionAt(suspects[i]);
    const same =
      verdicts.get(region)?.get(written) ?? guardLock((bytes) => probe(engine, written, region, index, bytes), overlap);
    if (same) restart(Cause.NeedsSerial);
    suspects.splice(i, 1);
  }
}

/**
 * Makes a pending store in place and undoes it, to see if it shows through the other region. That is no more than the
 * fast path does when it aborts: under the lock, with the reads current, the bytes are this attempt's to write.
 */
function probe(engine: SoftwareEngine, written: Region, other: Region, index: number, mask: number): boolean {
  const at = bufferWrites.places[index];
  const time = engine.lock();
  if (time === Clock.Never) restart(Cause.Conflict);
  const old = written.read(at);
  let same = ((other.read(at) ^ old) & mask) === 0;
  if (same) {
    const pending = bufferWrites.bits[index];
    const changed = (pending ^ old) & mask ? pending : old ^ (mask & -mask);
    preserveWord(written, at, mask);
    written.write(at, mask, changed);
    same = ((other.read(at) ^ changed) & mask) === 0;
    written.write(at, mask, old);
  }
  unlock(time);
  remember(written, other, same);
  remember(other, written, same);
  return same;
}
