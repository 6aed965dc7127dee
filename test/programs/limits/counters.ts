// The ends of the heap's own numbers: the clock, the counts of commits, and the threads' slots.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import { Counter, Limit, Slot, Word } from "#layout";
import { irrevocable, retry, spawn, stats } from "ts-atomic";
import { cases, same } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells, sum } from "../support/cells.js";
import { wrapClockAfter } from "../support/steps.js";

const { buffer } = getEnvironmentData("ts-atomic") as { buffer: SharedArrayBuffer };
const [words, cells] = [new Int32Array(buffer), new Float64Array(buffer)];
const slotAt = (index: number): number => Word.Slots + index * Slot.Size;

const THREADS = 2;
const ROUNDS = 1200;
const BALANCE = 100;

export function transfer(arrived: Cell, accounts: Cell[], tally: Int32Array): void {
  meet(arrived);
  for (let round = 0; round < ROUNDS; round++) {
    atomic {
      accounts[round % accounts.length].value--;
      if (round % 50 === 10) leaveFastPath();
      if (round % 50 === 20) irrevocable(() => {});
      if (round % 2 === 0) tally[0]++;
      accounts[(round * 3 + 1) % accounts.length].value++;
      assert.equal(sum(accounts), accounts.length * BALANCE);
    }
  }
}

function meet(arrived: Cell): void {
  atomic {
    arrived.value++;
  }
  atomic {
    if (arrived.value < THREADS) retry();
  }
}

export const raise = (cell: Cell): number => ++cell.value;

const allCommits = (): number => Object.values(stats().commits).reduce((all, count) => all + count);

if (isMainThread) {
  await cases({
    async "workers commit while the clock wraps and their counts pass 2^32"() {
      const [accounts, tally] = [makeCells(8, BALANCE), new Int32Array(new SharedArrayBuffer(4))];
      const arrived = new Cell();
      let before = allCommits();
      for (let index = 1; index <= THREADS; index++) {
        for (const counter of [Counter.HtmCommits, Counter.StmCommits, Counter.SerialCommits]) {
          cells[(slotAt(index) + Slot.Counters) / 2 + counter] = 2 ** 32 - 10;
          before += 2 ** 32 - 10;
        }
      }
      wrapClockAfter(ROUNDS);
      await Promise.all(Array.from({ length: THREADS }, () => spawn(transfer, arrived, accounts, tally)));
      assert.ok(words[Word.Clock] < 2 ** 30, "The clock has not wrapped");
      same([sum(accounts), tally[0]], [accounts.length * BALANCE, (THREADS * ROUNDS) / 2]);
      same(allCommits() - before, THREADS * (ROUNDS + 2));
    },

    async "a thread too many is refused, and the next one fits once a slot is free"() {
      if (!process.argv.includes("threads")) return;
      const ownerWords = Array.from({ length: Limit.Threads }, (_, index) => slotAt(index) + Slot.Owner);
      while (ownerWords.slice(1).some((word) => Atomics.load(words, word) !== 0)) await setTimeout(1);
      // Stand-ins for living threads, with ids that no real one has.
      const taken = ownerWords.filter((word) => Atomics.compareExchange(words, word, 0, 1e6 + word) === 0);
      const cell = new Cell();
      await assert.rejects(spawn(raise, cell), { code: "LIMIT", message: /At most 1,?024 threads/ });
      Atomics.store(words, taken[taken.length - 1], 0);
      same([await spawn(raise, cell), cell.value], [1, 1]);
    },
  });
}
