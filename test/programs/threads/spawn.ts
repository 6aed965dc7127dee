import assert from "node:assert/strict";
import { atomically, root, spawn, stats } from "ts-atomic";
import { cases, firstPath, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, makeCells } from "../support/cells.js";
import later, * as jobs from "./jobs.js";
import { count, echo, Tickets } from "./jobs.js";
import { classNameAndValue } from "./type-only.js";

const newFlag = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));
const allCommits = (): number => Object.values(stats().commits).reduce((a, b) => a + b);

await cases({
  async "workers share objects, and their commits count after they end"() {
    const cell = new Cell();
    const before = allCommits();
    const ids = await Promise.all([spawn(count, cell, 20_000), spawn(count, cell, 20_000)]);
    same([cell.value, new Set([0, ...ids]).size, allCommits() - before], [40_000, 3, 40_000]);
    assert.ok(stats().commits[firstPath] > 0);
  },

  async "shared objects pass by reference, and the data around them by value"() {
    const cell = new Cell();
    const sent = { list: [cell], map: new Map([[cell, new Set([cell])]]), when: new Date(5), address: 8 };
    const got = await spawn(echo<typeof sent>, sent);
    same([got === sent, got.list[0] === cell, got.map.get(cell)?.has(cell)], [false, true, true]);
    same([got.when, got.address], [new Date(5), 8]);
  },

  async "a default export, an async function, an atomic function and a worker's own worker"() {
    const cell = await spawn(later, 7);
    same([cell instanceof Cell, await spawn(jobs.delegate, cell), cell.value], [true, 8, 8]);
  },

  async "a worker loads the class of an argument that its module imports only as a type"() {
    same(await spawn(classNameAndValue, new Cell(3)), ["Cell", 3]);
  },

  async "roots and static fields are one for all threads"() {
    const [first, second] = await Promise.all([spawn(jobs.takeTicket), spawn(jobs.takeTicket)]);
    same([first === second, root("tally", () => new Cell(-1)) === first, Tickets.issued], [true, true, 2]);
  },

  "a root whose making throws is not made"() {
    thrownBy(() => root("late", () => jobs.throwValue("no")));
    same([root("late", () => 1), root("late", () => 2)], [1, 1]);
  },

  async "a worker that throws rejects with its own stack, after a rollback"() {
    const cell = new Cell(5);
    await assert.rejects(spawn(jobs.overdraw, cell), (error: jobs.Overdrawn) => {
      same([error.name, error.message, error.account === cell, cell.value], ["Overdrawn", "not enough money", true, 5]);
      assert.match(error.stack ?? "", /not enough money\n\s+at \S*overdraw.*jobs\.js/);
      return true;
    });
  },

  async "a worker that exits, or returns what cannot be sent, rejects"() {
    await Promise.all([
      assert.rejects(spawn(jobs.exit, 3), (error) => isRefusal(error, "TERMINATED", /exit ended, with code 3/)),
      assert.rejects(spawn(jobs.returnClosure), (error) => isRefusal(error, "NOT_SHAREABLE", /returnClosure.*Use /s)),
    ]);
  },

  async "terminate() never leaves half a transaction"() {
    const [a, b] = makeCells(2);
    const started = newFlag();
    const thread = spawn(jobs.raiseBothForever, a, b, started);
    jobs.awaitSignal(started);
    await thread.terminate();
    await assert.rejects(thread, (error) => isRefusal(error, "TERMINATED", /raiseBothForever/));
    same(
      atomically(() => a.value - b.value),
      0,
    );
  },

  async "terminate() rolls back a transaction that would never end"() {
    const [cell, started] = [new Cell(1), newFlag()];
    const thread = spawn(jobs.neverCommit, cell, started);
    jobs.awaitSignal(started);
    await thread.terminate();
    same(++cell.value, 2);
  },
});
