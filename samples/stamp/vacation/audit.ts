import assert from "node:assert/strict";
import { commas } from "../../common/report.js";
import type { Ledger } from "./client.js";
import { type Database, KINDS } from "./database.js";

/** Checks the customers against the items, and both against the ledgers. */
export function audit({ items, customers }: Database, ledgers: readonly Ledger[], sessions: number): string {
  const found = { units: 0, booked: 0, takings: 0 };
  const heldByKind = KINDS.map(() => new Map<number, number>());
  atomic {
    for (const customer of customers.values()) {
      for (let held = customer.latest; held !== undefined; held = held.earlier) {
        const counts = heldByKind[held.kind];
        counts.set(held.id, (counts.get(held.id) ?? 0) + 1);
        found.takings += held.price;
      }
    }
  }

  for (const [kind, name] of KINDS.entries()) {
    const counts = heldByKind[kind];
    atomic {
      for (const [id, { units, booked }] of items[kind]) {
        const held = counts.get(id) ?? 0;
        if (booked !== held) throw new Error(`Customers hold ${held} of ${name} ${id}, which has ${booked} booked`);
        if (booked > units) throw new Error(`There are ${units} of ${name} ${id}, but ${booked} are booked`);
        found.units += units;
        found.booked += booked;
      }
      for (const id of counts.keys()) {
        if (!items[kind].has(id)) throw new Error(`A customer holds ${name} ${id}, which does not exist`);
      }
    }
  }

  const total = (column: keyof Ledger): number => ledgers.reduce((sum, ledger) => sum + ledger[column], 0);
  assert.equal(total("sessions"), sessions, `The clients ran ${total("sessions")} of ${sessions} sessions`);
  for (const column of ["units", "booked", "takings"] as const) {
    const problem = `The database has ${found[column]} for "${column}", but the ledgers have ${total(column)}`;
    assert.equal(found[column], total(column), problem);
  }
  return `${commas(found.booked)} of ${commas(found.units)} units are booked, as the customers and the ledgers say`;
}
