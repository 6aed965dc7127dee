import { atomic } from "ts-atomic";
import { Customer, type Database, Item, type ItemKey, Reservation } from "./database.js";

/** Adds `units` at a new price, or withdraws all the units that nobody has booked. */
export type Change =
  | { readonly action: "supply"; readonly item: ItemKey; readonly units: number; readonly price: number }
  | { readonly action: "withdraw"; readonly item: ItemKey };

/** What a customer has been charged or refunded. */
export interface Receipt {
  readonly units: number;
  readonly amount: number;
}

/** Stands between the clients and the database. Each session is one transaction, however many trees it touches. */
export class Manager {
  constructor(private readonly database: Database) {}

  @atomic
  enrol(customerId: number): Customer {
    const { customers } = this.database;
    let customer = customers.get(customerId);
    if (customer === undefined) {
      customer = new Customer();
      customers.set(customerId, customer);
    }
    return customer;
  }

  /** Books a unit of each item that is to be had. */
  @atomic
  reserve(customerId: number, wishes: readonly ItemKey[]): Receipt {
    const customer = this.enrol(customerId);
    let units = 0;
    let amount = 0;
    for (const { kind, id } of wishes) {
      const item = this.database.items[kind].get(id);
      if (item === undefined || item.booked === item.units) continue;
      item.booked++;
      customer.latest = new Reservation(kind, id, item.price, customer.latest);
      units++;
      amount += item.price;
    }
    return { units, amount };
  }

  /** Gives back all that the customer has booked, and forgets the customer. */
  @atomic
  cancel(customerId: number): Receipt {
    const { items, customers } = this.database;
    let units = 0;
    let amount = 0;
    for (let held = customers.get(customerId)?.latest; held !== undefined; held = held.earlier) {
      // An item stays in its tree for as long as any of it is booked.
      items[held.kind].get(held.id)!.booked--;
      units++;
      amount += held.price;
    }
    customers.delete(customerId);
    return { units, amount };
  }

  /** Returns the units added, less those withdrawn. */
  @atomic
  update(changes: readonly Change[]): number {
    let growth = 0;
    for (const change of changes) {
      if (change.action === "supply") {
        this.supply(change.item, change.units, change.price);
        growth += change.units;
      } else {
        growth -= this.withdraw(change.item);
      }
    }
    return growth;
  }

  private supply({ kind, id }: ItemKey, units: number, price: number): void {
    const tree = this.database.items[kind];
    const item = tree.get(id);
    if (item === undefined) {
      tree.set(id, new Item(units, price));
    } else {
      item.units += units;
      item.price = price;
    }
  }

  private withdraw({ kind, id }: ItemKey): number {
    const tree = this.database.items[kind];
    const item = tree.get(id);
    if (item === undefined) return 0;
    const spare = item.units - item.booked;
    if (item.booked === 0) tree.delete(id);
    else item.units = item.booked;
    return spare;
  }
}
