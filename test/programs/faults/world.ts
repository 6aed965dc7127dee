// Data of every kind, the transactions that change it, and an audit that notices if part of one is missing.
import { irrevocable, retry, shared, SharedArray, SharedMap, SharedQueue, SharedSortedMap } from "ts-atomic";

const ACCOUNTS = 16;
const BALANCE = 100;
/** Far more stores than the fast path takes. */
const WIDTH = 2000;
const TOKENS = 20;
const FRESH_LINKS = 40;
/** Enough to make a collection last. */
const LASTING_LINKS = 8000;

/** Each thread counts its commits in one of these. */
export const enum Lane {
  Victim,
  Bystander,
  Parent,
}

@shared
export class Link {
  constructor(
    public value: number | string,
    public next?: Link,
  ) {}
}

function chain(length: number, valueAt: (index: number) => number | string): Link | undefined {
  let head: Link | undefined;
  for (let index = length - 1; index >= 0; index--) head = new Link(valueAt(index), head);
  return head;
}

const filled = (length: number, value: number): number[] => Array<number>(length).fill(value);
const tokensFrom = (first: number): number[] => Array.from({ length: TOKENS }, (_, index) => first + index);
const textOf = (edition: number, index: number): string => `${edition} ${index} `.padEnd(2000, "x");

@shared
export class World {
  readonly commits = new SharedArray(filled(Lane.Parent + 1, 0));
  total = 0;
  readonly accounts = new SharedArray(filled(ACCOUNTS, BALANCE));
  readonly row = new SharedArray(filled(WIDTH, 0));
  sweeps = 0;
  fills = 0;
  readonly queue = new SharedQueue<number>();
  readonly map = new SharedMap(tokensFrom(TOKENS).map((token) => [`token ${token}`, token] as const));
  readonly sorted = new SharedSortedMap(tokensFrom(2 * TOKENS).map((token) => [token, token] as const));
  readonly lasting = chain(LASTING_LINKS, (index) => index);
  fresh = chain(FRESH_LINKS, (index) => textOf(0, index));
  edition = 0;
  isVictimsTurn = true;
}

export interface Stage {
  readonly world: World;
  /** Two buffers of the program's own. */
  readonly purses: Float64Array;
  readonly bytes: Uint8Array;
}

export function makeStage(): Stage {
  const world = new World();
  for (const token of tokensFrom(0)) world.queue.put(token);
  const purses = new Float64Array(new SharedArrayBuffer(ACCOUNTS * 8)).fill(BALANCE);
  return { world, purses, bytes: new Uint8Array(new SharedArrayBuffer(WIDTH * 4)) };
}

/** Calls `midway` at a point where an invariant is broken. */
type Change = (stage: Stage, midway: () => void, lane: Lane) => void;

const transfer: Change = ({ world }, midway) => {
  const { accounts, total } = world;
  accounts[total % ACCOUNTS] -= 3;
  midway();
  accounts[(total * 7 + 1) % ACCOUNTS] += 3;
};

const sweep: Change = ({ world }, midway) => {
  for (let index = 0; index < WIDTH; index++) {
    if (index === WIDTH / 2) midway();
    world.row[index]++;
  }
  world.sweeps++;
};

const collections: Change = ({ world: { queue, map, sorted } }, midway) => {
  const token = queue.take();
  map.set(`token ${token}`, token);
  const [[key, older]] = map;
  map.delete(key);
  midway();
  const [oldest] = sorted.keys();
  sorted.delete(oldest);
  sorted.set(older, older);
  queue.put(oldest);
};

const allocation: Change = ({ world }, midway) => {
  world.fresh = chain(FRESH_LINKS, (index) => textOf(world.edition + 1, index));
  midway();
  world.edition++;
};

const bufferTransfer: Change = ({ world: { total }, purses }, midway) => {
  purses[total % ACCOUNTS] -= 0.5;
  midway();
  purses[(total * 7 + 1) % ACCOUNTS] += 0.5;
};

const bufferFill: Change = ({ world, bytes }, midway) => {
  const fills = ++world.fills;
  // The edge lies inside a word.
  const edge = bytes.length - 301;
  bytes.fill(fills, 0, edge);
  midway();
  for (let index = edge; index < bytes.length; index++) bytes[index]++;
};

const UNDO = new Error("The inner transaction is undone");

const nested: Change = (stage, midway, lane) => {
  const undone = (): void => {
    try {
      atomic {
        stage.world.accounts[0] += 1000;
        stage.purses[0] += 1000;
        midway();
        throw UNDO;
      }
    } catch (error) {
      if (error !== UNDO) throw error;
    }
  };
  transfer(stage, undone, lane);
};

const everything: Change = (stage, midway, lane) => {
  const changes = [transfer, sweep, collections, allocation, bufferTransfer, bufferFill];
  const from = (index: number): void =>
    index === changes.length ? midway() : changes[index](stage, () => from(index + 1), lane);
  from(0);
};

const CHANGES = {
  transfer,
  sweep,
  collections,
  allocation,
  bufferTransfer,
  bufferFill,
  nested,
  everything,
  irrevocable(stage, midway, lane) {
    // What the body itself stores in a buffer is raw, and is never undone.
    irrevocable(() => transfer(stage, () => {}, lane));
    bufferFill(stage, () => irrevocable(() => sweep(stage, midway, lane)), lane);
  },
  waiting(stage, midway, lane) {
    if (lane === Lane.Victim && !stage.world.isVictimsTurn) retry();
    stage.world.isVictimsTurn = lane !== Lane.Victim;
    transfer(stage, midway, lane);
  },
} satisfies Record<string, Change>;

export type Workload = keyof typeof CHANGES;
export const WORKLOADS = Object.keys(CHANGES) as Workload[];

/** One transaction. Gives the number of the lane's commits. */
export function step(stage: Stage, workload: Workload, lane: Lane, midway = (): void => {}): number {
  const { world } = stage;
  const change: Change = CHANGES[workload];
  atomic {
    const commits = ++world.commits[lane];
    change(stage, midway, lane);
    world.total++;
    return commits;
  }
}

function sum(numbers: Iterable<number>): number {
  let total = 0;
  for (const number of numbers) total += number;
  return total;
}

function isChain(head: Link | undefined, length: number, valueAt: (index: number) => unknown): boolean {
  let index = 0;
  for (let link = head; link !== undefined; link = link.next) if (link.value !== valueAt(index++)) return false;
  return index === length;
}

function hasEachToken({ queue, map, sorted }: World): boolean {
  const tokens = [...queue, ...map.values(), ...sorted.keys()].sort((a, b) => a - b);
  return tokens.length === 3 * TOKENS && tokens.every((token, index) => token === index);
}

export function audit({ world, purses, bytes }: Stage): void {
  let invariants: Record<string, boolean>;
  atomic {
    const { queue, map, sorted, sweeps, fills } = world;
    invariants = {
      commits: sum(world.commits) === world.total,
      accounts: sum(world.accounts) === ACCOUNTS * BALANCE,
      row: world.row.every((value) => value === sweeps),
      sizes: queue.size === TOKENS && map.size === TOKENS && sorted.size === TOKENS,
      tokens: hasEachToken(world),
      lookups: [...map].every(([key, token]) => map.get(key) === token),
      fresh: isChain(world.fresh, FRESH_LINKS, (index) => textOf(world.edition, index)),
      lasting: isChain(world.lasting, LASTING_LINKS, (index) => index),
      purses: sum(purses) === ACCOUNTS * BALANCE,
      bytes: bytes.slice().every((byte) => byte === fills % 256),
    };
  }
  const broken = Object.keys(invariants).filter((name) => !invariants[name]);
  if (broken.length > 0) throw new Error(`Broken invariants: ${broken.join(", ")}`);
}
