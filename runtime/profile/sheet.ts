// The buffer that the threads of a process count in. It outlives any of them, and is apart from the heap.
//
//   control words | rows | the text of their subjects
import { Figure, type Row, type Subject } from "../contract/profile.js";

export const enum Control {
  Rows,
  Units,
  IsPartial,
  /** Held while a thread writes the file. */
  Saving,
  /** A bit for each of `SIGNALS`. */
  HeldSignals,
  Size = 32,
}

/** The cells of a row after its figures. */
const enum Cell {
  Thread = Figure.Count,
  /** Two words: where its text starts, and its length, which is 0 until the row is ready. */
  Text,
  Size,
}

const enum Capacity {
  Rows = 1 << 16,
  Units = 1 << 24,
}

const ROWS_BYTE = Control.Size * 4;
const TEXT_BYTE = ROWS_BYTE + Capacity.Rows * Cell.Size * 8;

export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export class Sheet {
  readonly control: Int32Array;
  readonly #cells: Float64Array;
  readonly #words: Int32Array;
  readonly #units: Uint16Array;
  readonly #texts = new Map<number, string>();

  constructor(readonly buffer = new SharedArrayBuffer(TEXT_BYTE + Capacity.Units * 2)) {
    this.control = new Int32Array(buffer, 0, Control.Size);
    this.#cells = new Float64Array(buffer, ROWS_BYTE, Capacity.Rows * Cell.Size);
    this.#words = new Int32Array(buffer, ROWS_BYTE, Capacity.Rows * Cell.Size * 2);
    this.#units = new Uint16Array(buffer, TEXT_BYTE);
  }

  /** Returns the new row, or -1 if there is no room. */
  add(text: string, thread: number): number {
    const row = this.control[Control.IsPartial] ? Capacity.Rows : Atomics.add(this.control, Control.Rows, 1);
    const start = row < Capacity.Rows ? Atomics.add(this.control, Control.Units, text.length) : Capacity.Units;
    if (start + text.length > Capacity.Units) return -(this.control[Control.IsPartial] = 1);
    for (let i = 0; i < text.length; i++) this.#units[start + i] = text.charCodeAt(i);
    this.#cells[row * Cell.Size + Cell.Thread] = thread;
    this.#words[textWord(row)] = start;
    Atomics.store(this.#words, textWord(row) + 1, text.length); // publishes the row
    return row;
  }

  /** Those that are ready. A thread may have died while it added one. */
  rows(): number[] {
    const length = Math.min(Atomics.load(this.control, Control.Rows), Capacity.Rows);
    return Array.from({ length }, (_, row) => row).filter((row) => Atomics.load(this.#words, textWord(row) + 1) !== 0);
  }

  threadOf(row: number): number {
    return this.#cells[row * Cell.Size + Cell.Thread];
  }

  figuresOf(row: number): Float64Array {
    return this.#cells.subarray(row * Cell.Size, row * Cell.Size + Figure.Count);
  }

  textOf(row: number): string {
    let text = this.#texts.get(row);
    if (text === undefined) {
      const [length, start] = [Atomics.load(this.#words, textWord(row) + 1), this.#words[textWord(row)]];
      this.#texts.set(row, (text = String.fromCharCode(...this.#units.subarray(start, start + length))));
    }
    return text;
  }

  read(row: number): Row {
    const subject = JSON.parse(this.textOf(row)) as Subject;
    return { subject, thread: this.threadOf(row), figures: [...this.figuresOf(row)] };
  }
}

const textWord = (row: number): number => (row * Cell.Size + Cell.Text) * 2;
