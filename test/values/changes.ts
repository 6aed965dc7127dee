// A comment marks each line that must give an error, with part of its message. No other line may give one.
import { atomically, root, shared, type SharedArray, type SharedMap, type SharedQueue } from "ts-atomic";

interface Named {
  name: string;
}
interface Titled extends Named {
  title: string;
}

@shared
class Person implements Titled {
  name = "";
  title = "";
}

@shared
class Row<T = unknown> {
  static all: string[] = [];
  info: { x: number; inner: { y?: number }; owner: Person } = { x: 0, inner: {}, owner: new Person() };
  items: { done: boolean }[] = [];
  people: Person[] = [];
  when = new Date();
  maybe?: number[];
  named: Named = new Person();
  #secret = [1];

  constructor(
    public tags: string[],
    public value: T,
  ) {
    tags.push("the caller's own");
    this.tags.push("copy"); // TS90018 the shared field Row.tags
  }

  hide(): void {
    this.#secret[0]++; // TS90018 Row.#secret
  }
}

export function refused(row: Row<number[]>, key: "x"): void {
  row.info.x = 1; // TS90018 Assign a changed copy
  row.info[key] += 1; // TS90018 Row.info
  row["info"].inner.y ??= 1; // TS90018 Row.info
  delete row.info.inner.y; // TS90018 Row.info
  [row.info.x] = [1]; // TS90018 Row.info
  row.tags.length = 0; // TS90018 SharedArray
  row.tags.sort(); // TS90018 Row.tags
  row.value.pop(); // TS90018 Row.value
  row.maybe?.push(1); // TS90018 Row.maybe
  row.maybe!.reverse(); // TS90018 Row.maybe
  (row.maybe ?? []).push(1); // TS90018 Row.maybe
  (row.maybe ??= []).push(1); // TS90018 Row.maybe
  row.when.setFullYear(2000); // TS90018 Row.when
  Row.all.unshift(""); // TS90018 Row.all
  Object.assign(row.info, { x: 1 }); // TS90018 Row.info
  Reflect.set(row.info, "x", 1); // TS90018 Row.info
  const alias = row.info;
  const { inner } = alias;
  inner.y = 1; // TS90018 Row.info
  const { items } = row;
  const [first] = items;
  first.done = true; // TS90018 Row.items
  for (const item of row.items) item.done = true; // TS90018 Row.items
  row.items.filter(({ done }) => !done).forEach((item) => (item.done = true)); // TS90018 Row.items
  row.items.find(({ done }) => done)!.done = false; // TS90018 Row.items
  root("list", () => [1]).push(2); // TS90018 a root
  atomically(() => row.tags.push("")); // TS90018 Row.tags
  atomic {
    alias.x--; // TS90018 Row.info
  }
}

export function allowed(row: Row<Person>, local: { tags: string[] }): void {
  row.info = { ...row.info, x: 1 };
  row.tags = [...row.tags, "new"].sort();
  row.tags.slice().reverse();
  row.items.map(({ done }) => ({ done })).forEach((item) => (item.done = true));
  row.info.owner.name = row.people[0].name = row.value.name = row.named.name = "shared";
  for (const person of row.people) person.title = "";
  const { x, ...rest } = row.info;
  rest.inner = { y: x };
  let tags = row.tags;
  tags = [...tags];
  tags.push("");
  local.tags.push("");
  new Date(row.when).setFullYear(2000);
  structuredClone(row.items)[0].done = true;
}

export function inCollections(
  map: SharedMap<string, { n: number }>,
  lists: SharedArray<number[]>,
  queue: SharedQueue<Date>,
  people: SharedMap<string, Person>,
): void {
  map.get("a")!.n++; // TS90018 a SharedMap
  for (const [, value] of map) value.n = 0; // TS90018 a SharedMap
  for (const value of map.values()) value.n = 0; // TS90018 a SharedMap
  lists[0].push(1); // TS90018 a SharedArray
  queue.tryTake()?.setTime(0); // TS90018 a SharedQueue
  map.set("a", { n: 1 });
  lists[0] = [1];
  lists.push([2]);
  lists.length = 0;
  people.get("a")!.name = "";
}

@shared
export class Shelf {
  constructor(readonly lists: SharedArray<number[]>) {
    this.lists.push([1]);
    this.lists[0] = [2];
  }
}

@shared
export class Unshareable {
  map = new Map<string, number>(); // TS90007 Use a SharedMap
  nested = { list: [() => 1] }; // TS90007 a function
  error?: Error; // TS90007 an Error
  pattern = /a/; // TS90007 a RegExp
  key = Symbol(); // TS90007 a symbol
}
