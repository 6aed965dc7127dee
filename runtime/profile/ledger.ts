// This thread's rows of the sheet. No other writes to them, so counting takes no atomic operation.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { Figure, type Subject } from "../contract/profile.js";
import { ownIndex } from "../memory/slots.js";
import { keepSaved } from "./saving.js";
import { Sheet } from "./sheet.js";

/** Memory that the first thread to ask makes, and that the workers after it inherit. */
export function inherit(name: string, make: () => SharedArrayBuffer): SharedArrayBuffer {
  const key = `ts-atomic profile ${name}`;
  if (getEnvironmentData(key) === undefined) setEnvironmentData(key, make());
  return getEnvironmentData(key) as SharedArrayBuffer;
}

export const sheet = new Sheet(
  inherit("sheet", () => {
    const made = new Sheet();
    keepSaved(made);
    return made.buffer;
  }),
);

export interface Account {
  /** -1 if the sheet is full. */
  readonly row: number;
  readonly figures: Float64Array;
}

const accountAt = (row: number): Account => ({
  row,
  figures: row < 0 ? new Float64Array(Figure.Count) : sheet.figuresOf(row),
});

// A thread goes on with the rows of its slot's last owner, or a worker for each job would fill the sheet.
const accounts = new Map(
  sheet.rows().flatMap((row) => (sheet.threadOf(row) === ownIndex ? [[sheet.textOf(row), accountAt(row)]] : [])),
);

export function accountOf(subject: Subject): Account {
  const text = JSON.stringify(subject);
  let account = accounts.get(text);
  if (account === undefined) accounts.set(text, (account = accountAt(sheet.add(text, ownIndex))));
  return account;
}
