// What each worker runs.
import { type Board, FREE, type Order } from "./board.js";

/** Lee's algorithm: a wave spreads from one end until it meets the other. The maze has a wall all round it. */
function shortestPath({ cells, width }: Board, { from, to }: Order): number[] | undefined {
  if (cells[from] !== FREE || cells[to] !== FREE) return undefined;
  const steps = [1, -1, width, -width];
  const cameFrom = new Map([[from, from]]);
  for (const cell of cameFrom.keys()) {
    if (cell === to) break;
    for (const step of steps) {
      if (!cameFrom.has(cell + step) && cells[cell + step] === FREE) cameFrom.set(cell + step, cell);
    }
  }
  if (!cameFrom.has(to)) return undefined;
  const path = [to];
  for (let cell = to; cell !== from;) path.push((cell = cameFrom.get(cell)!));
  return path;
}

export function route(board: Board, worker: number): never {
  for (;;) {
    const order = board.orders.take(); // sleeps until there is one
    // If another worker takes a cell that this search has seen, the block runs again.
    atomic {
      const path = shortestPath(board, order);
      if (path === undefined) continue;
      for (const cell of path) board.cells[cell] = order.id;
      board.laid.put({ id: order.id, worker, path });
    }
  }
}
