// A worker that loads this module alone does not know the class.
import type { Cell } from "../support/cells.js";

export function classNameAndValue(cell: Cell): [string, number] {
  atomic {
    return [cell.constructor.name, cell.value];
  }
}
