// Someone else's functions of the same names.
import type { Cell } from "../../support/cells.js";
import { spoil } from "./elsewhere.js";

export const atomic = <F>(fn: F): F => fn;
export const atomically = <R>(body: () => R): R => body();

export const wrapped = atomic((cell: Cell) => spoil(cell));
export const runNow = (cell: Cell): void => atomically(() => spoil(cell));

export function block(cell: Cell): void {
  atomic {
    spoil(cell);
  }
}
