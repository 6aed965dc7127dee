// A user's own SharedArrayBuffer, as the engines see it: aligned 32-bit words, of which a mask picks whole bytes.

export const WHOLE_WORD = -1;

export class Region {
  readonly buffer: SharedArrayBuffer;
  /** Its place among the regions of the current attempt, or -1. */
  slot = -1;
  /** Of a fixed length even if the buffer can grow, since a view that tracks the length is 20 times slower. */
  #data: DataView;
  #size: number;

  constructor(buffer: SharedArrayBuffer) {
    this.buffer = buffer;
    this.#size = buffer.byteLength;
    this.#data = new DataView(buffer, 0, this.#size);
  }

  /** The word at a byte offset, first byte lowest. */
  read(at: number): number {
    return at + 4 <= this.#size ? this.#data.getInt32(at, true) : this.#readBytes(at);
  }

  /** Leaves the other bytes of the word alone: another thread may be using them as raw memory. */
  write(at: number, mask: number, bits: number): void {
    if (mask === WHOLE_WORD && at + 4 <= this.#size) this.#data.setInt32(at, bits, true);
    else this.#writeBytes(at, mask, bits);
  }

  #readBytes(at: number): number {
    this.#followGrowth();
    let bits = 0;
    for (let i = 0; i < 4 && at + i < this.#size; i++) bits |= this.#data.getUint8(at + i) << (i * 8);
    return bits;
  }

  #writeBytes(at: number, mask: number, bits: number): void {
    if (at + 4 > this.#size) this.#followGrowth();
    for (let i = 0; i < 4; i++) if ((mask >> (i * 8)) & 1) this.#data.setUint8(at + i, bits >> (i * 8));
  }

  #followGrowth(): void {
    const size = this.buffer.byteLength;
    if (size === this.#size) return;
    this.#data = new DataView(this.buffer, 0, size);
    this.#size = size;
  }
}
