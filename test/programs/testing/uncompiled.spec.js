// Runs under vitest, which evaluates the compiled modules itself.
import { explore, thread } from "ts-atomic/testing";
import { expect, test } from "vitest";
import { passedOn } from "../out/passed-on.js";
import anonymous, { bumpLoosely, bumpRoot, Cell, wrapped } from "../out/subjects.js";

test("functions are found however they are exported", async () => {
  const scenario = async (run) => {
    const cell = new Cell();
    await run(thread(wrapped, cell), thread(anonymous, cell), thread(passedOn, cell));
    expect(cell.value).toBe(3);
  };
  expect(await explore(scenario)).toEqual({ schedules: 6, exhaustive: true });
});

test("a failure has the source lines, and roots work", async () => {
  const scenario = async (run) => {
    const cell = new Cell(bumpRoot());
    await run(thread(bumpLoosely, cell), thread(bumpLoosely, cell));
    expect(cell.value).toBe(bumpRoot() + 1);
  };
  await expect(explore(scenario)).rejects.toThrow(/expected \d+ to be[^]*subjects.ts:27:\d+ +cell.value \+= 1;/);
});
