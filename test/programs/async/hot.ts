import { shared } from "ts-atomic";

@shared
export class Pair {
  up = 0;
  down = 0;
  isOver = false;
}

export function churn(pair: Pair): void {
  for (let isOver = false; !isOver;) {
    atomic {
      pair.up++;
      pair.down--;
      isOver = pair.isOver;
    }
  }
}
