// Generates an application of any size. It is made of features, each of four modules: a model, its rules, a service
// and a report. Features call the rules of earlier ones, so transactions reach across the whole project.

const model = (n) => `export type Status${n} = "draft" | "placed" | "shipped" | "cancelled";

export interface Line${n} {
  readonly product: string;
  quantity: number;
  price: number;
  note?: string;
}

export type Event${n} =
  | { kind: "added"; line: Line${n} }
  | { kind: "removed"; product: string }
  | { kind: "moved"; from: Status${n}; to: Status${n} };

export class Order${n} {
  status: Status${n} = "draft";
  readonly lines: Line${n}[] = [];
  readonly history: Event${n}[] = [];

  constructor(
    readonly id: number,
    readonly customer: string,
  ) {}

  get total(): number {
    return this.lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0);
  }

  add(line: Line${n}): void {
    const known = this.lines.find(({ product }) => product === line.product);
    if (known) known.quantity += line.quantity;
    else this.lines.push({ ...line });
    this.history.push({ kind: "added", line });
  }

  remove(product: string): boolean {
    const index = this.lines.findIndex((line) => line.product === product);
    if (index < 0) return false;
    this.lines.splice(index, 1);
    this.history.push({ kind: "removed", product });
    return true;
  }

  moveTo(to: Status${n}): void {
    this.history.push({ kind: "moved", from: this.status, to });
    this.status = to;
  }
}

export class Table${n}<K, V extends { readonly id: K }> {
  readonly #rows = new Map<K, V>();

  insert(row: V): V {
    if (this.#rows.has(row.id)) throw new Error(\`Duplicate key \${String(row.id)}\`);
    this.#rows.set(row.id, row);
    return row;
  }

  require(id: K): V {
    const row = this.#rows.get(id);
    if (row === undefined) throw new RangeError(\`No row \${String(id)}\`);
    return row;
  }

  where(test: (row: V) => boolean): V[] {
    return [...this.#rows.values()].filter(test);
  }
}
`;

const rules = (n, parent) => `import type { Line${n}, Order${n}, Status${n} } from "./model.js";
${n ? `import { discount${parent} } from "../feature${parent}/rules.js";` : ""}

const NEXT: Record<Status${n}, readonly Status${n}[]> = {
  draft: ["placed", "cancelled"],
  placed: ["shipped", "cancelled"],
  shipped: [],
  cancelled: [],
};

export function discount${n}(total: number, quantity: number): number {
  let rate = quantity > ${10 + (n % 7)} ? 0.05 : 0;
  for (const threshold of [100, 500, ${1000 + n}]) {
    if (total >= threshold) rate += 0.01;
  }
  return Math.max(Math.round(total * rate), ${n ? `discount${parent}(total, quantity)` : 0});
}

export function problems${n}(line: Line${n}): string[] {
  const found: string[] = [];
  if (line.product.trim() === "") found.push("no product");
  if (!Number.isInteger(line.quantity) || line.quantity <= 0) found.push("bad quantity");
  if ((line.note?.length ?? 0) > 200) found.push("long note");
  return found;
}

export function advance${n}(order: Order${n}, to: Status${n}): void {
  if (!NEXT[order.status].includes(to)) throw new Error(\`Cannot go from \${order.status} to \${to}\`);
  order.moveTo(to);
}

export function reprice${n}(order: Order${n}): number {
  let saved = 0;
  for (const line of order.lines) {
    const off = discount${n}(line.price * line.quantity, line.quantity);
    line.price -= off / line.quantity;
    line.note ??= off > 0 ? "discounted" : undefined;
    saved += off;
  }
  return saved;
}
`;

const service = (n, atomic) => `import { atomic, shared } from "ts-atomic";
import { type Line${n}, Order${n}, Table${n} } from "./model.js";
import { advance${n}, problems${n}, reprice${n} } from "./rules.js";

@shared
export class Stock${n} {
  reserved = 0;
  next: Stock${n} | null = null;

  constructor(
    readonly product: string,
    public available: number,
  ) {}

  reserve(quantity: number): void {
    if (this.available < quantity) throw new Error(\`Out of \${this.product}\`);
    this.available -= quantity;
    this.reserved += quantity;
  }
}

function stockOf(first: Stock${n}, product: string): Stock${n} {
  for (let stock: Stock${n} | null = first; stock !== null; stock = stock.next) {
    if (stock.product === product) return stock;
  }
  throw new RangeError(\`Unknown product \${product}\`);
}

export class Service${n} {
  readonly orders = new Table${n}<number, Order${n}>();
  private nextId = 1;

  constructor(private readonly stock: Stock${n}) {}

  @atomic
  open(customer: string, lines: readonly Line${n}[]): Order${n} {
    const order = this.orders.insert(new Order${n}(this.nextId++, customer));
    for (const line of lines) {
      const problems = problems${n}(line);
      if (problems.length > 0) throw new Error(problems.join(", "));
      order.add(line);
    }
    return order;
  }

  place(id: number): number {
    const order = this.orders.require(id);
    ${atomic}{
      advance${n}(order, "placed");
      for (const { product, quantity } of order.lines) stockOf(this.stock, product).reserve(quantity);
      return reprice${n}(order);
    }
  }
}
`;

const report = (n) => `import { writeFile } from "node:fs/promises";
import type { Event${n}, Order${n} } from "./model.js";
import type { Service${n} } from "./service.js";

export interface Options${n} {
  readonly separator: string;
  readonly minimum: number;
  readonly columns: readonly ("id" | "customer" | "status" | "total")[];
}

const DEFAULTS: Options${n} = { separator: ",", minimum: 0, columns: ["id", "customer", "total"] };

export function describe${n}(event: Event${n}): string {
  switch (event.kind) {
    case "added":
      return \`added \${event.line.quantity} of \${event.line.product}\`;
    case "removed":
      return \`removed \${event.product}\`;
    case "moved":
      return \`went from \${event.from} to \${event.to}\`;
  }
}

function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return groups;
}

export function bestCustomers${n}(orders: readonly Order${n}[], limit = 10): { name: string; spent: number }[] {
  return Array.from(groupBy(orders, (order) => order.customer))
    .map(([name, theirs]) => ({ name, spent: theirs.reduce((sum, order) => sum + order.total, 0) }))
    .sort((a, b) => b.spent - a.spent || a.name.localeCompare(b.name))
    .slice(0, limit);
}

export async function export${n}(service: Service${n}, path: string, options: Partial<Options${n}> = {}): Promise<number> {
  const { separator, minimum, columns } = { ...DEFAULTS, ...options };
  const orders = service.orders.where((order) => order.total >= minimum);
  const rows = orders.map((order) => columns.map((column) => String(order[column])).join(separator));
  try {
    await writeFile(path, [columns.join(separator), ...rows].join("\\n"));
  } catch (error) {
    console.error(\`Could not write \${path}\`, error);
    return 0;
  }
  return rows.length;
}
`;

/** Plain tsc cannot parse `atomic { }`, so without `blocks` each is a bare block. */
export function application(lines, { blocks }) {
  const files = {};
  for (let n = 0, written = 0; written < lines; n++) {
    const modules = {
      model: model(n),
      rules: rules(n, (n - 1) >> 1),
      service: service(n, blocks ? "atomic " : ""),
      report: report(n),
    };
    for (const [name, text] of Object.entries(modules)) {
      files[`src/feature${n}/${name}.ts`] = text;
      written += text.split("\n").length - 1;
    }
  }
  return files;
}
