import { shared, SharedSortedMap } from "ts-atomic";

export const KINDS = ["car", "flight", "room"] as const;

/** An index into `KINDS`. */
export type Kind = number;

export interface ItemKey {
  readonly kind: Kind;
  readonly id: number;
}

/** A model of car, a flight or a type of room, of which there are several units. */
@shared
export class Item {
  booked = 0;

  constructor(
    public units: number,
    public price: number,
  ) {}
}

/** One unit of an item, at the price that it had then. */
@shared
export class Reservation {
  constructor(
    readonly kind: Kind,
    readonly id: number,
    readonly price: number,
    readonly earlier: Reservation | undefined,
  ) {}
}

@shared
export class Customer {
  latest: Reservation | undefined;
}

/** A tree for each kind of item, and one for the customers. */
export interface Database {
  readonly items: readonly SharedSortedMap<number, Item>[];
  readonly customers: SharedSortedMap<number, Customer>;
}

export function emptyDatabase(): Database {
  return { items: KINDS.map(() => new SharedSortedMap()), customers: new SharedSortedMap() };
}
