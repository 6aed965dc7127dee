import { atomic, retry, shared, SharedQueue } from "ts-atomic";

export const newQueue = (): SharedQueue<number> => new SharedQueue<number>(1);

export function putAll(queue: SharedQueue<number>, count: number): void {
  for (let item = 0; item < count; item++) queue.put(item);
}

export function takeAll(queue: SharedQueue<number>, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += queue.take();
  return sum;
}

@shared
export class Cell {
  value = 0;
}

export function awaitValue(cell: Cell): void {
  atomic {
    if (cell.value === 0) retry();
  }
}

const move = atomic((from: Cell, to: Cell) => {
  from.value--;
  to.value++;
});

export function moveAround(cells: Cell[]): void {
  for (let i = 1; i < cells.length; i++) move(cells[i - 1], cells[i]);
}
