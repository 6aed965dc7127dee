// Where a thread keeps its handles: in pages that follow the heap's own order, so that a lookup hashes nothing.
import { Cell } from "./layout.js";

/** Every object takes two cells or more, so a page covers twice as many cells. */
export const SLOTS = 32;
const PAGES_PER_SHELF = 256;

/** The handles of a page. Each of them keeps it alive, so one WeakRef tells when they have all been lost. */
export type Group = (object | undefined)[];

const newGroup = (): Group => new Array<undefined>(SLOTS).fill(undefined);
const NONE = newGroup();

export class Page {
  /** Empty while the page is loose. */
  handles = newGroup();
  #group: WeakRef<Group> | undefined = undefined;
  /** Handles that have been taken out of the group, to be lost one by one. */
  weak: (WeakRef<object> | undefined)[] | undefined = undefined;
  /** 0 where the slot is free. */
  readonly pins = new Array<number>(SLOTS).fill(0);
  used = 0;

  constructor(
    readonly number: number,
    /** In `pages`. */
    public position: number,
  ) {}

  get isLoose(): boolean {
    return this.handles === NONE;
  }

  /** Lets V8 collect the group. */
  loosen(): void {
    if (this.isLoose) return;
    this.#group ??= new WeakRef(this.handles);
    this.handles = NONE;
  }

  /** Gives the group, which is a new one if the last has been collected. */
  tighten(): Group {
    if (!this.isLoose) return this.handles;
    const group = this.#group?.deref();
    if (group === undefined) this.#group = undefined;
    return (this.handles = group ?? newGroup());
  }

  handleIn(slot: number): object | undefined {
    return this.tighten()[slot] ?? this.weak?.[slot]?.deref();
  }
}

/** In no order. */
export const pages: Page[] = [];
const shelves: (Page | undefined)[][] = [];

export const slotOf = (address: number): number => (address >> 1) & (SLOTS - 1);
const numberOf = (address: number): number => (address - Cell.FirstBlock) >>> 6;

export function findPage(address: number): Page | undefined {
  const number = numberOf(address);
  return number >> 8 < shelves.length ? shelves[number >> 8][number & (PAGES_PER_SHELF - 1)] : undefined;
}

export function addPage(address: number): Page {
  const page = new Page(numberOf(address), pages.length);
  while (shelves.length <= page.number >> 8) shelves.push(new Array<undefined>(PAGES_PER_SHELF).fill(undefined));
  pages.push(page);
  return (shelves[page.number >> 8][page.number & (PAGES_PER_SHELF - 1)] = page);
}

/** The last of `pages` takes its position. */
export function removePage({ number, position }: Page): void {
  const last = pages.pop() as Page;
  if (last.number !== number) pages[(last.position = position)] = last;
  shelves[number >> 8][number & (PAGES_PER_SHELF - 1)] = undefined;
}
