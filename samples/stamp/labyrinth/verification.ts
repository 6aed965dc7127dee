import assert from "node:assert/strict";
import { FREE, type Maze, type Route, type Size, type Task } from "./maze.js";

/** By task id. A task that has no way through has null. */
export type Outcomes = ReadonlyMap<number, Route | null>;

/** Throws unless the routes are connected, disjoint and shortest, the maze shows just them, and no more would fit. */
export function checkRoutes(maze: Maze, tasks: readonly Task[], outcomes: Outcomes): void {
  const owners = new Int32Array(maze.cells.length).fill(FREE);
  for (const task of tasks) {
    const route = outcomes.get(task.id);
    assert(route !== undefined, `task ${task.id} was never tried`);
    if (route !== null) checkConnected(maze, task, route);
    for (const cell of route ?? [task.start, task.end]) {
      assert(owners[cell] === FREE, `tasks ${owners[cell]} and ${task.id} both use cell ${cell}`);
      owners[cell] = task.id;
    }
  }
  const wrongCell = owners.findIndex((owner, cell) => owner !== maze.cells[cell]);
  assert(wrongCell < 0, `the maze and the routes disagree about cell ${wrongCell}`);

  // A cell that is free now has always been free, so no route can have missed a better way over such cells.
  for (const task of tasks) {
    const length = outcomes.get(task.id)?.length ?? Infinity;
    const shortest = shortestLength(maze, task);
    assert(length === shortest, `task ${task.id} has missed a route of ${shortest} cells`);
  }
}

function checkConnected(size: Size, { id, start, end }: Task, route: Route): void {
  assert(route[0] === start && route.at(-1) === end, `route ${id} does not join the ends of its task`);
  for (let i = 1; i < route.length; i++) {
    assert(adjacentCells(size, route[i - 1]).includes(route[i]), `route ${id} jumps to cell ${route[i]}`);
  }
}

/** The fewest cells, free or its own, that would connect the task. Infinity if none would. */
function shortestLength(maze: Maze, { id, start, end }: Task): number {
  const lengths = new Int32Array(maze.cells.length);
  lengths[start] = 1;
  const queue = [start];
  for (const cell of queue) {
    if (cell === end) return lengths[cell];
    for (const next of adjacentCells(maze, cell)) {
      if (lengths[next] > 0 || (maze.cells[next] !== FREE && maze.cells[next] !== id)) continue;
      lengths[next] = lengths[cell] + 1;
      queue.push(next);
    }
  }
  return Infinity;
}

function adjacentCells({ width, height, depth }: Size, cell: number): number[] {
  const adjacent: number[] = [];
  let stride = 1;
  for (const extent of [width, height, depth]) {
    const coordinate = Math.floor(cell / stride) % extent;
    if (coordinate > 0) adjacent.push(cell - stride);
    if (coordinate < extent - 1) adjacent.push(cell + stride);
    stride *= extent;
  }
  return adjacent;
}
