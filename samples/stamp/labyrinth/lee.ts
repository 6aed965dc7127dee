// Lee's algorithm, on a copy of the maze that no other thread sees.
import { FREE, type Route, type Size, type Task } from "./maze.js";

/** The wave marks the start with this, and each further step with one less. Taken cells are positive. */
const START_MARK = -1;
const DIRECTIONS = 6;
const OUTSIDE = -1;

/** A shortest route over the free cells, if there is any. It overwrites `cells`. */
export function findRoute(cells: Int32Array, size: Size, task: Task): Route | undefined {
  return expand(cells, size, task) ? backtrack(cells, size, task) : undefined;
}

/** Marks cells with their distance from the start, breadth first. Returns whether the wave has reached the end. */
function expand(cells: Int32Array, size: Size, { start, end }: Task): boolean {
  cells[start] = START_MARK;
  cells[end] = FREE;
  let front = [start];
  for (let mark = START_MARK - 1; front.length > 0; mark--) {
    const nextFront: number[] = [];
    for (const cell of front) {
      for (let direction = 0; direction < DIRECTIONS; direction++) {
        const next = neighbour(size, cell, direction);
        if (next === OUTSIDE || cells[next] !== FREE) continue;
        cells[next] = mark;
        if (next === end) return true;
        nextFront.push(next);
      }
    }
    front = nextFront;
  }
  return false;
}

/** Follows the marks back from the end. It turns only when it must, since a straight route blocks fewer others. */
function backtrack(cells: Int32Array, size: Size, { start, end }: Task): Route {
  const route = [end];
  let direction = 0;
  for (let cell = end; cell !== start;) {
    const next = neighbour(size, cell, direction);
    if (next !== OUTSIDE && cells[next] === cells[cell] + 1) {
      route.push(next);
      cell = next;
    } else {
      direction = (direction + 1) % DIRECTIONS;
    }
  }
  return route.reverse();
}

function neighbour({ width, height, depth }: Size, cell: number, direction: number): number {
  const layer = width * height;
  switch (direction) {
    case 0:
      return cell % width > 0 ? cell - 1 : OUTSIDE;
    case 1:
      return cell % width < width - 1 ? cell + 1 : OUTSIDE;
    case 2:
      return cell % layer >= width ? cell - width : OUTSIDE;
    case 3:
      return cell % layer < layer - width ? cell + width : OUTSIDE;
    case 4:
      return cell >= layer ? cell - layer : OUTSIDE;
    default:
      return cell < layer * (depth - 1) ? cell + layer : OUTSIDE;
  }
}
