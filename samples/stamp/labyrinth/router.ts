import { untracked } from "ts-atomic";
import { findRoute } from "./lee.js";
import { FREE, type Maze, type Route, type Task } from "./maze.js";

/** Finds a route for the task and takes its cells. Returns undefined if other routes have cut its ends apart. */
export function layRoute(maze: Maze, task: Task): Route | undefined {
  for (;;) {
    atomic {
      // Early release: if the copy's reads counted, every route would conflict with every other.
      const copy = untracked(() => maze.cells.slice());
      const route = findRoute(copy, maze, task);
      // Cells are never given back, so what is impossible in an old copy is impossible now.
      if (route === undefined) return undefined;
      if (claim(maze, route, task.id)) return route;
    }
    // Another thread has laid a route across this one since the copy was made.
  }
}

/** Takes all the cells between the route's ends, or none if any is no longer free. */
function claim({ cells }: Maze, route: Route, id: number): boolean {
  const between = route.slice(1, -1);
  if (between.some((cell) => cells[cell] !== FREE)) return false;
  for (const cell of between) cells[cell] = id;
  return true;
}
