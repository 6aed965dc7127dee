import { shared } from "ts-atomic";

@shared
export class Cell {
  constructor(public value = 0) {}
}

export const makeCells = (count: number, value = 0): Cell[] => Array.from({ length: count }, () => new Cell(value));

export function sum(cells: readonly Cell[]): number {
  let total = 0;
  for (const cell of cells) total += cell.value;
  return total;
}

const ballast = makeCells(300);

/** Stores more than the fast path can hold, to cells that no other thread uses. */
export function leaveFastPath(): void {
  for (const cell of ballast) cell.value = 0;
}
