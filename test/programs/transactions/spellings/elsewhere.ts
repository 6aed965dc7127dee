import type { Cell } from "../../support/cells.js";

export { atomic as reExported, shared as sharedAgain } from "ts-atomic";
export * from "ts-atomic";

export let moduleTotal = 0;

export function raiseModuleTotal(): void {
  moduleTotal++;
}

export function spoil(cell: Cell): never {
  cell.value++;
  throw new Error("spoilt");
}

export class Spoiler {
  constructor(cell: Cell) {
    this.spoil(cell);
  }

  spoil(cell: Cell): void {
    spoil(cell);
  }
}
