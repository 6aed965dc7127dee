// Threads that run freely, for the windows inside a commit that no schedule can force.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { shared, spawn, stats } from "ts-atomic";
import { cases, firstPath, same, secondPath } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells, sum } from "../support/cells.js";
import { unnoticed, takeNotes } from "../support/schedule.js";
import { wrapClockAfter } from "../support/steps.js";

@shared
class Link {
  constructor(
    readonly depth: number,
    readonly label: string,
    readonly next: Link | null,
  ) {}
}

@shared
class World {
  top = new Link(0, "0", null);
  /** At most one of these is ever 1. */
  left = 0;
  right = 0;
  moves = 0;
  /** Threads that have done their share. All go on until all have, so that they surely overlap. */
  satisfied = 0;
}

const THREADS = 3;
const ACCOUNTS = 16;
const TOTAL = ACCOUNTS * 100;
const REFUSED = new Error("refused");

function randomBelow(seed: number): (bound: number) => number {
  return (bound) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % bound;
}

function move(world: World, from: Cell, to: Cell, inSoftware: boolean, fails: boolean): boolean {
  try {
    atomic {
      from.value -= 3;
      if (inSoftware) leaveFastPath();
      if (fails) throw REFUSED;
      to.value += 3;
      world.moves++;
    }
    return true;
  } catch (error) {
    if (error !== REFUSED) throw error;
    return false;
  }
}

function audit(world: World, accounts: Cell[]): void {
  atomic {
    const total = sum(accounts);
    if (total !== TOTAL) unnoticed.note(`a total of ${total}`);
    if (world.left + world.right > 1) unnoticed.note("write skew");
    const { depth, label, next } = world.top;
    if (label !== String(depth) || (next?.depth ?? -1) !== depth - 1) unnoticed.note("a link that is not built");
  }
}

function takeTurn(world: World, isLeft: boolean): void {
  atomic {
    const flag = world.left + world.right === 0 ? 1 : 0;
    if (isLeft) world.left = flag;
    else world.right = flag;
  }
}

function push(world: World): void {
  atomic {
    const depth = world.top.depth + 1;
    world.top = new Link(depth, String(depth), world.top);
  }
}

interface Tally {
  moves: number;
  pushes: number;
  faults: unknown[];
}

export function race(id: number, world: World, accounts: Cell[], share: number): Tally {
  const random = randomBelow(id + 1);
  let [moves, pushes] = [0, 0];
  for (let round = 0; round <= share || world.satisfied < THREADS; round++) {
    const [from, to] = [accounts[random(ACCOUNTS)], accounts[random(ACCOUNTS)]];
    if (move(world, from, to, id === 0 && random(32) === 0, random(16) === 0)) moves++;
    takeTurn(world, id === 1);
    if (random(4) === 0) audit(world, accounts);
    if (round < share && random(16) === 0) {
      push(world);
      pushes++;
    }
    if (round === share) atomic {
      world.satisfied++;
    }
  }
  return { moves, pushes, faults: takeNotes().slice(0, 3) };
}

if (isMainThread) {
  await cases({
    async "fast, software and failing transactions keep every invariant"() {
      const [world, accounts] = [new World(), makeCells(ACCOUNTS, 100)];
      wrapClockAfter(10_000);
      const threads = Array.from({ length: THREADS }, (_, id) => spawn(race, id, world, accounts, 20_000));
      const tallies = await Promise.all(threads);
      const total = (key: "moves" | "pushes"): number => tallies.reduce((all, tally) => all + tally[key], 0);
      same(
        tallies.flatMap(({ faults }) => faults),
        [],
      );
      same([sum(accounts), world.moves, world.top.depth], [TOTAL, total("moves"), total("pushes")]);
      const { commits } = stats();
      assert.ok(commits[firstPath] > 1000 && commits[secondPath] > 100, JSON.stringify(commits));
    },
  });
}
