// All that the page and the workers share.
import { shared, SharedArray, SharedQueue } from "ts-atomic";

export const FREE = 0;
export const WALL = -1;

export interface Order {
  readonly id: number;
  readonly from: number;
  readonly to: number;
}

export interface Wire {
  readonly id: number;
  readonly worker: number;
  readonly path: readonly number[];
}

@shared
export class Board {
  /** Row by row: FREE, WALL, or the id of a wire. */
  readonly cells: SharedArray<number>;
  readonly orders = new SharedQueue<Order>();
  /** Wires that the page has yet to collect. */
  readonly laid = new SharedQueue<Wire>();

  constructor(
    readonly width: number,
    cells: readonly number[],
  ) {
    this.cells = SharedArray.from(cells);
  }
}
