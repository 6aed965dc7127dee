// Files that transactions can use. Input is read at once, and rewound on a rollback. Output waits for the commit.
import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { atomic, onAbort, onCommit, pure, shared } from "ts-atomic";

const LONGEST_LINE = 256;

/** One thread's place in a file. Transactions do not undo what vouched code does to it, just as for a file descriptor. */
interface Cursor {
  readonly descriptor: number;
  position: number;
  reads: number;
}

const readNext = pure((cursor: Cursor): string | undefined => {
  const bytes = Buffer.alloc(LONGEST_LINE);
  const length = readSync(cursor.descriptor, bytes, 0, LONGEST_LINE, cursor.position);
  if (length === 0) return undefined;
  const end = bytes.indexOf("\n");
  if (end < 0) throw new RangeError(`The line at byte ${cursor.position} is too long, or has no end`);
  cursor.position += end + 1;
  cursor.reads++;
  return bytes.toString("utf8", 0, end);
});

export class Input {
  readonly #cursor: Cursor;

  constructor(path: string) {
    this.#cursor = { descriptor: openSync(path, "r"), position: 0, reads: 0 };
  }

  @atomic
  readLine(): string | undefined {
    const cursor = this.#cursor;
    const { position } = cursor;
    onAbort(() => (cursor.position = position));
    return readNext(cursor);
  }

  /** Returns how many lines were read, repeats included. */
  close(): number {
    closeSync(this.#cursor.descriptor);
    return this.#cursor.reads;
  }
}

/** By path, since not every runtime lets threads share a descriptor. */
function writeAt(path: string, bytes: Buffer, position: number): void {
  const descriptor = openSync(path, "r+");
  try {
    writeSync(descriptor, bytes, 0, bytes.length, position);
  } finally {
    closeSync(descriptor);
  }
}

@shared
export class Output {
  #length = 0;

  constructor(private readonly path: string) {}

  /** Two threads' commit handlers may run in either order, so the transaction reserves the line's place. */
  @atomic
  writeLine(line: string): void {
    const bytes = Buffer.from(`${line}\n`);
    const position = this.#length;
    this.#length += bytes.length;
    onCommit(() => writeAt(this.path, bytes, position));
  }
}
