// A user's own SharedArrayBuffer, as the engines see it: aligned 32-bit words, of which a mask picks whole bytes.

export const WHOLE_WORD = -1;

type ElementVisitor = (region: Region, array: Uint8Array | Int32Array, index: number) => void;

export class Region {
  readonly buffer: SharedArrayBuffer;
  /** Its place among the regions of the current attempt, or -1. */
  slot = -1;
  /** Its number in this thread's rescue log, or -1, and `Word.Listeners` when that was last sent out. */
  name = -1;
  listeners = -1;
  /** Of a fixed length even if the buffer can grow, since a view that tracks the length is 20 times slower. */
  #data: DataView;
  #bytes: Uint8Array;
  #words: Int32Array;
  #size: number;

  constructor(buffer: SharedArrayBuffer) {
    this.buffer = buffer;
    this.#size = buffer.byteLength;
    this.#data = new DataView(buffer, 0, this.#size);
    this.#bytes = new Uint8Array(buffer, 0, this.#size);
    this.#words = new Int32Array(buffer, 0, Math.floor(this.#size / 4));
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

  /** Names the bytes that `write` would change, as elements of typed arrays. */
  forEachElement(at: number, mask: number, visit: ElementVisitor): void {
    if (at + 4 > this.#size) this.#followGrowth();
    if (mask === WHOLE_WORD) visit(this, this.#words, at / 4);
    else for (let i = 0; i < 4; i++) if ((mask >> (i * 8)) & 1) visit(this, this.#bytes, at + i);
  }

  #readBytes(at: number): number {
    this.#followGrowth();
    let bits = 0;
    for (let i = 0; i < 4 && at + i < this.#size; i++) bits |= this.#bytes[at + i] << (i * 8);
    return bits;
  }

  #writeBytes(at: number, mask: number, bits: number): void {
    if (at + 4 > this.#size) this.#followGrowth();
    for (let i = 0; i < 4; i++) if ((mask >> (i * 8)) & 1) this.#bytes[at + i] = bits >> (i * 8);
  }

  #followGrowth(): void {
    const size = this.buffer.byteLength;
    if (size === this.#size) return;
    this.#data = new DataView(this.buffer, 0, size);
    this.#bytes = new Uint8Array(this.buffer, 0, size);
    this.#words = new Int32Array(this.buffer, 0, Math.floor(size / 4));
    this.#size = size;
  }
}
