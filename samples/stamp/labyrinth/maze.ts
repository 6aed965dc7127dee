import { sharedIntegers } from "../harness/buffers.js";
import type { Random } from "../harness/random.js";

/** What a cell holds until a route takes it. After that it holds the id of the route's task. */
export const FREE = 0;

export interface Size {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

export interface Maze extends Size {
  /** The cell at (x, y, z) has the index `x + width * (y + height * z)`. */
  readonly cells: Int32Array;
}

/** Two cells to be connected. */
export interface Task {
  /** From 1. */
  readonly id: number;
  readonly start: number;
  readonly end: number;
}

/** The cells from a task's start to its end, both included. */
export type Route = readonly number[];

export function emptyMaze({ width, height, depth }: Size): Maze {
  return { width, height, depth, cells: sharedIntegers(width * height * depth) };
}

/** Picks random ends for `count` tasks, and reserves them so that no other route runs over them. */
export function placeTasks({ cells }: Maze, count: number, random: Random): Task[] {
  function reserveCell(id: number): number {
    let cell = random.below(cells.length);
    while (cells[cell] !== FREE) cell = random.below(cells.length);
    cells[cell] = id;
    return cell;
  }

  const tasks: Task[] = [];
  for (let id = 1; id <= count; id++) tasks.push({ id, start: reserveCell(id), end: reserveCell(id) });
  return tasks;
}
