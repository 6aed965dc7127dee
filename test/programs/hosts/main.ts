// What every host has to get right, in one program with no top-level await.
import { pure, spawn } from "ts-atomic";
import { Account, delegate, pay } from "./bank.js";
import { note, notes } from "./barrel.js";
import { Owner } from "./owner.js";

const later = pure(async (value: number) => value);

function undone(): number {
  try {
    atomic {
      note("lost");
      throw new Error("undo");
    }
  } catch {
    return notes.length;
  }
}

async function acrossAwait(): Promise<number> {
  const box = { count: 0 };
  const add = async (): Promise<void> => {
    atomic {
      box.count = (await later(box.count)) + 1;
    }
  };
  await Promise.all([add(), add(), add()]);
  return box.count;
}

async function main(): Promise<void> {
  const [a, b] = [new Account(new Owner("Ann"), 100), new Account(new Owner("Bo"), 100)];
  const payers = await Promise.all([spawn(pay, a, b, 2000), spawn(delegate, b, a, 1990)]);
  console.log(`${payers} ${a.balance} ${b.balance}, ${undone()} kept, ${await acrossAwait()} added`);
}

void main();
