import type { Random } from "../harness/random.js";
import { type ItemKey, KINDS } from "./database.js";
import type { Change, Manager } from "./manager.js";

/** Of the sessions of customers, the share that cancel. */
const CANCELLING = 0.1;
const MOST_UNITS = 100;
const LOWEST_PRICE = 40;
const HIGHEST_PRICE = 600;

export interface Workload {
  readonly mostItems: number;
  /** Sessions touch only the records whose ids are below this. */
  readonly idLimit: number;
  /** The share of sessions that reserve or cancel. The rest update. */
  readonly byCustomers: number;
}

/** What the database should have gained, going by the manager's answers alone. */
export interface Ledger {
  sessions: number;
  units: number;
  booked: number;
  takings: number;
}

export function randomSupply(item: ItemKey, random: Random): Change {
  const price = LOWEST_PRICE + random.below(HIGHEST_PRICE - LOWEST_PRICE + 1);
  return { action: "supply", item, units: 1 + random.below(MOST_UNITS), price };
}

/** Makes up sessions, each before its transaction begins, and keeps account of them. */
export class Client {
  readonly ledger: Ledger = { sessions: 0, units: 0, booked: 0, takings: 0 };

  constructor(
    private readonly manager: Manager,
    private readonly workload: Workload,
    private readonly random: Random,
  ) {}

  runSession(): void {
    const { ledger, manager, random } = this;
    if (random.fraction() >= this.workload.byCustomers) {
      ledger.units += manager.update(this.someItems().map((item) => this.someChange(item)));
    } else if (random.fraction() < CANCELLING) {
      const refund = manager.cancel(this.someId());
      ledger.booked -= refund.units;
      ledger.takings -= refund.amount;
    } else {
      const bill = manager.reserve(this.someId(), this.someItems());
      ledger.booked += bill.units;
      ledger.takings += bill.amount;
    }
    ledger.sessions++;
  }

  private someId(): number {
    return this.random.below(this.workload.idLimit);
  }

  private someItems(): ItemKey[] {
    const items: ItemKey[] = [];
    for (let left = 1 + this.random.below(this.workload.mostItems); left > 0; left--) {
      items.push({ kind: this.random.below(KINDS.length), id: this.someId() });
    }
    return items;
  }

  private someChange(item: ItemKey): Change {
    return this.random.below(2) === 0 ? randomSupply(item, this.random) : { action: "withdraw", item };
  }
}
