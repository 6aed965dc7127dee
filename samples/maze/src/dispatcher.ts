// The page's side. Its transactions are async, so they never block it, and they cover its own Map as well as the board.
import { atomic } from "ts-atomic";
import { type Board, FREE, type Wire } from "./board.js";

const MOST_WIRES = 110;
const REACH = 14;

const below = (limit: number): number => Math.floor(Math.random() * limit);

export class Dispatcher {
  /** Oldest first. */
  readonly wires = new Map<number, Wire>();
  #lastId = 0;

  constructor(private readonly board: Board) {}

  /** Tops the orders up. They appear together, so the workers set off together. */
  @atomic
  async order(count: number): Promise<void> {
    const { cells, orders, width } = this.board;
    while (orders.size < count) {
      const from = below(cells.length);
      const [x, down] = [(from % width) + below(2 * REACH) - REACH, below(2 * REACH) - REACH];
      const to = from - (from % width) + down * width + x;
      if (x > 0 && x < width && to !== from && cells[from] === FREE && cells[to] === FREE) {
        orders.put({ id: ++this.#lastId, from, to });
      }
    }
  }

  /** Waits for the next wire, and makes room for it. */
  @atomic
  async collect(): Promise<Wire> {
    const wire = this.board.laid.take();
    this.wires.set(wire.id, wire);
    const [oldest] = this.wires.keys();
    if (this.wires.size > MOST_WIRES) this.#remove(oldest);
    return wire;
  }

  @atomic
  async pullOut(cell: number): Promise<void> {
    const { cells, width } = this.board;
    for (const step of [0, 1, -1, width, -width]) if (this.#remove(cells[cell + step])) return;
  }

  #remove(id: number): boolean {
    for (const cell of this.wires.get(id)?.path ?? []) this.board.cells[cell] = FREE;
    return this.wires.delete(id);
  }

  /** Counts the cells of wires that some other wire has taken, as of one moment. */
  @atomic
  async crossings(): Promise<number> {
    let crossings = 0;
    for (const { id, path } of this.wires.values()) {
      for (const cell of path) if (this.board.cells[cell] !== id) crossings++;
    }
    return crossings;
  }
}
