// Finds a bug that spans two blocks. Run it with `npm run build && npx tspc -p samples`, and then
// `npx vitest run --root samples/check-then-act`.
import { explore, thread } from "ts-atomic/testing";
import { expect, test } from "vitest";
import { Account, withdraw, withdrawSafely } from "../build/check-then-act/account.js";

const twoWithdrawals = (take) => async (run) => {
  const account = new Account(100);
  const paid = await run(thread(take, account, 80), thread(take, account, 80));
  expect(account.balance).toBe(20);
  expect(paid.filter(Boolean)).toHaveLength(1);
};

test("checking in one block and acting in another can overdraw the account", async () => {
  // A test of your own would just await this, and fail with the message.
  const failure = await explore(twoWithdrawals(withdraw)).catch((error) => error);
  expect(failure.code).toBe("SCHEDULE_FAILED");
  console.log(failure.message);
});

test("doing both in one block cannot", async () => {
  expect(await explore(twoWithdrawals(withdrawSafely))).toEqual({ schedules: 2, exhaustive: true });
});
