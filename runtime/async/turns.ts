// Async transactions that have collided take turns. Each claims the places on which it lost, and runs again when it is
// first on all of them. Nobody commits a write to a place that an earlier one has claimed and is running for, so the first
// never loses there again, and since it waits for nobody there is no deadlock.
import { type Location, WHOLE } from "../footprint/index.js";

interface Queue extends Location {
  /** By ticket. */
  readonly claimants: Claimant[];
}

let tickets = 0;

export class Claimant {
  /** Given at the first conflict, and kept even if its turn lapses. */
  ticket = Infinity;
  readonly queues = new Set<Queue>();
  /** It has been let go out of turn once. It may only have been reading. */
  hasJumped = false;
  /** It has yet to lose the attempt that it was let go for. */
  mayJump = false;
  /** Set while it waits. */
  proceed: (() => void) | undefined;

  get isFirst(): boolean {
    for (const { claimants } of this.queues) if (claimants[0] !== this) return false;
    return true;
  }

  letGo(): void {
    this.proceed?.();
    this.proceed = undefined;
  }
}

/** The claims of the transactions that have one parent, or none. */
export class Turns {
  readonly #queues = new Map<object, Map<unknown, Queue>>();
  /** The last resort of one that loses at a new place each time: while it runs, no other commits a write. */
  #soloist: Claimant | undefined;
  readonly #audience: (() => void)[] = [];

  get isEmpty(): boolean {
    return this.#queues.size === 0 && this.#soloist === undefined;
  }

  isAnothersSolo(claimant: Claimant | undefined): boolean {
    return this.#soloist !== undefined && this.#soloist !== claimant;
  }

  beginSolo(claimant: Claimant): void {
    this.#soloist = claimant;
  }

  afterSolo(): Promise<void> {
    return new Promise((resolve) => this.#audience.push(resolve));
  }

  endSolo(claimant: Claimant): void {
    if (this.#soloist !== claimant) return;
    this.#soloist = undefined;
    for (const proceed of this.#audience.splice(0)) proceed();
  }

  claim(claimant: Claimant, locations: readonly Location[]): void {
    if (claimant.ticket === Infinity) claimant.ticket = tickets++;
    for (const { target, key } of locations) {
      const byKey = this.#queues.get(target) ?? new Map<unknown, Queue>();
      const queue = byKey.get(key) ?? { target, key, claimants: [] };
      this.#queues.set(target, byKey.set(key, queue));
      if (claimant.queues.has(queue)) continue;
      claimant.queues.add(queue);
      queue.claimants.splice(queue.claimants.findLastIndex(({ ticket }) => ticket < claimant.ticket) + 1, 0, claimant);
    }
  }

  #meeting(written: readonly Location[]): Queue[] {
    return written.flatMap(({ target, key }) => {
      const byKey = this.#queues.get(target);
      if (byKey === undefined) return [];
      return key === WHOLE ? [...byKey.values()] : [byKey.get(key) ?? [], byKey.get(WHOLE) ?? []].flat();
    });
  }

  /** The places among some writes at which it is another's turn. */
  blocking(claimant: Claimant | undefined, written: readonly Location[]): readonly Location[] {
    if (this.#soloist !== undefined) return this.#soloist === claimant ? [] : written;
    const ticket = claimant?.ticket ?? Infinity;
    return this.#meeting(written).filter(
      // One that has yet to get its turn at some other place has read nothing that this write could spoil.
      ({ claimants: [first] }) => first.ticket < ticket && first.proceed === undefined,
    );
  }

  /** Where it wrote nothing, those behind it may be readers too, and need not go one by one. */
  release(claimant: Claimant, written: readonly Location[] | undefined): void {
    this.endSolo(claimant);
    if (claimant.queues.size === 0) return;
    const used = written && this.#meeting(written);
    for (const queue of claimant.queues) {
      const { target, key, claimants } = queue;
      const wasFirst = claimants[0] === claimant;
      claimants.splice(claimants.indexOf(claimant), 1);
      if (claimants.length === 0) this.#remove(target, key);
      else if (claimants[0].isFirst) claimants[0].letGo();
      if (wasFirst && used?.includes(queue) === false && !claimant.hasJumped) claimants.forEach(jump);
    }
    claimant.queues.clear();
  }

  #remove(target: object, key: unknown): void {
    const byKey = this.#queues.get(target) as Map<unknown, Queue>;
    byKey.delete(key);
    if (byKey.size === 0) this.#queues.delete(target);
  }
}

function jump(claimant: Claimant): void {
  if (claimant.hasJumped || claimant.proceed === undefined) return;
  claimant.hasJumped = claimant.mayJump = true;
  claimant.letGo();
}
