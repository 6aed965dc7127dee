// One thread, ordinary objects, and a race across `await`.
import { setTimeout } from "node:timers/promises";
import { pure } from "ts-atomic";

export interface Ticket {
  readonly seat: number;
  readonly price: number;
}

/** Stands for a call to a pricing service. It only reads, so a transaction may repeat it. */
const fetchPrice = pure(async (seat: number): Promise<number> => {
  await setTimeout(2);
  return seat < 10 ? 80 : 50;
});

export class BoxOffice {
  readonly sold = new Set<number>();
  takings = 0;

  /** Undefined if the seat is taken. */
  async sell(seat: number): Promise<Ticket | undefined> {
    if (this.sold.has(seat)) return undefined;
    const price = await fetchPrice(seat);
    this.sold.add(seat);
    this.takings += price;
    return { seat, price };
  }

  async sellAtomically(seat: number): Promise<Ticket | undefined> {
    atomic {
      return await this.sell(seat);
    }
  }
}
