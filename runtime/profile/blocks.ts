// The blocks of the program, and what each has lost to whom.
import { RuntimeSite } from "../contract/abi.js";
import { type BlockName, Loss, type Reason, type Wait } from "../contract/profile.js";
import { INTERNAL_SITE } from "../descriptor.js";
import { type Account, accountOf, sheet } from "./ledger.js";

/** How every thread knows a block: the row of one thread's figures for it, plus one. */
export type BlockId = number;
export const NOBODY: BlockId = 0;

/** Names can be made as the program runs, and so can the keys of the objects that it conflicts on. */
const MOST_NAMES = 64;
const MOST_DATA = 256;
const LONGEST_NAME = 200;

export const shortened = (name: string): string =>
  name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}...` : name;

const rivalNamed = (id: BlockId): BlockName | undefined =>
  id === NOBODY ? undefined : sheet.read(id - 1).subject.block;

export class Block {
  #account: Account | undefined;
  readonly #named = new Map<string, Block>();
  readonly #data = new Set<string | undefined>();
  readonly #losses = new Map<string | number, Float64Array>();

  constructor(
    readonly site: number,
    readonly label: BlockName,
  ) {}

  get figures(): Float64Array {
    return (this.#account ??= accountOf({ block: this.label })).figures;
  }

  get id(): BlockId {
    return (this.#account ??= accountOf({ block: this.label })).row + 1;
  }

  /** The same place, with a `name` option. */
  named(name: unknown): Block {
    if (typeof name !== "string" || name === "") return this;
    let block = this.#named.get(name);
    if (block === undefined && this.#named.size < MOST_NAMES) {
      this.#named.set(name, (block = new Block(this.site, { ...this.label, name: shortened(name) })));
    }
    return block ?? this;
  }

  /** The `Loss` figures of one kind of conflict. */
  conflicts(reason: Reason, wanted: string | undefined, rival: BlockId): Float64Array {
    const data = this.#data.has(wanted) || this.#data.size < MOST_DATA ? wanted : "other data";
    this.#data.add(data);
    return this.#loss(`${reason} ${rival} ${data}`, { reason, data }, rival);
  }

  addWait(wait: Wait, rival: BlockId, ms: number): void {
    this.#loss(wait === "lock" ? rival : wait, { wait }, rival)[Loss.Ms] += ms;
  }

  #loss(key: string | number, what: { reason: Reason; data?: string } | { wait: Wait }, rival: BlockId): Float64Array {
    let figures = this.#losses.get(key);
    if (figures === undefined) {
      figures = accountOf({ block: this.label, ...what, rival: rivalNamed(rival) }).figures;
      this.#losses.set(key, figures);
    }
    return figures;
  }
}

/** Each access to a shared field is a transaction there. So are `new`, `root` and the like. */
export const OUTSIDE = new Block(INTERNAL_SITE, { name: "(accesses outside blocks)" });
const CONTROL = new Block(RuntimeSite.Choice, { name: "(orElse, openNested or untracked outside blocks)" });
/** They were compiled without names, and their sites' numbers may be anyone's. */
const PRECOMPILED = new Block(RuntimeSite.FirstOfProgram, { name: "(collections outside blocks, and libraries)" });

export const unnamedAt = (site: number): Block =>
  site === INTERNAL_SITE ? OUTSIDE : site < RuntimeSite.FirstOfProgram ? CONTROL : PRECOMPILED;

const bySite = new Map<number, Block[]>();

/** What compiled code gives in place of a site's number. */
export function block(site: number, name: string, place: string): Block {
  const known = bySite.get(site) ?? [];
  for (const one of known) if (one.label.place === place) return one;
  const made = new Block(site, { name, place });
  bySite.set(site, [...known, made]);
  return made;
}
