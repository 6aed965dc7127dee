import { atomically, retry, type SharedPriorityQueue, type SharedQueue } from "ts-atomic";
import type { Cell } from "../support/cells.js";
import "../support/cells.js";
import "./sleep.js";

export const takeOne = (queue: SharedQueue<number> | SharedPriorityQueue<number>): number => queue.take();

export function takeMany(queue: SharedQueue<number>, count: number): number[] {
  return Array.from({ length: count }, () => queue.take());
}

export function putMany(queue: SharedQueue<number>, from: number, count: number): void {
  for (let i = 0; i < count; i++) queue.put(from + i);
}

export const awaitNegative = (cell: Cell): number => atomically(() => (cell.value < 0 ? cell.value : retry()));
