// Routes paths through a three-dimensional maze. Finding a route and taking its cells is one long transaction, and two
// of them conflict if their routes cross.
import { SharedMap, SharedQueue } from "ts-atomic";
import { commas } from "../../common/report.js";
import type { Application, Flags } from "../harness/application.js";
import { Random } from "../harness/random.js";
import { emptyMaze, type Maze, placeTasks, type Route, type Task } from "./maze.js";
import { layRoute } from "./router.js";
import { checkRoutes } from "./verification.js";

type Letter = "x" | "y" | "z" | "n";

interface State {
  readonly maze: Maze;
  readonly tasks: readonly Task[];
  readonly pending: SharedQueue<Task>;
  /** By task id. A task that has no way through gets null. */
  readonly outcomes: SharedMap<number, Route | null>;
}

const MAX_CELLS = 2 ** 26;

function checkFlags(flags: Flags<Letter>): void {
  for (const letter of ["x", "y", "z", "n"] as const) {
    if (Number.isInteger(flags[letter]) && flags[letter] >= 1) continue;
    throw new RangeError(`-${letter} must be a whole number of at least 1, but is ${flags[letter]}.`);
  }
  const cells = flags.x * flags.y * flags.z;
  if (cells > MAX_CELLS) throw new RangeError(`The maze may have ${commas(MAX_CELLS)} cells, not ${commas(cells)}.`);
  if (2 * flags.n > cells) throw new RangeError(`${commas(cells)} cells cannot hold the ends of -n${flags.n} routes.`);
}

export const application: Application<Letter, State> = {
  flags: {
    x: "the maze's width",
    y: "the maze's height",
    z: "the maze's depth",
    n: "routes to lay",
  },

  inputs: {
    base: { x: 32, y: 32, z: 3, n: 96 },
    "base+": { x: 48, y: 48, z: 3, n: 64 },
    "base++": { x: 512, y: 512, z: 7, n: 512 },
    test: { x: 24, y: 24, z: 3, n: 48 },
    bench: { x: 256, y: 256, z: 3, n: 96 },
  },

  prepare(flags, seed) {
    checkFlags(flags);
    const maze = emptyMaze({ width: flags.x, height: flags.y, depth: flags.z });
    const tasks = placeTasks(maze, flags.n, new Random(seed));
    const pending = new SharedQueue<Task>();
    for (const task of tasks) pending.put(task);
    return { maze, tasks, pending, outcomes: new SharedMap() };
  },

  work({ maze, tasks, pending, outcomes }, member) {
    for (let task = pending.tryTake(); task !== undefined; task = pending.tryTake()) {
      outcomes.set(task.id, layRoute(maze, task) ?? null);
      member.progress(() => `${outcomes.size} of ${tasks.length} routes tried`);
    }
  },

  verify({ maze, tasks, outcomes }) {
    checkRoutes(maze, tasks, new Map(outcomes));
    const laid = [...outcomes.values()].filter((route) => route !== null).length;
    return `${laid} routes are connected, disjoint and shortest; ${tasks.length - laid} have no way through`;
  },
};
