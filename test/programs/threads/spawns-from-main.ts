// The load has ended by the time that this spawns.
import { spawn } from "ts-atomic";

export async function work(): Promise<void> {
  for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
}

async function main(): Promise<void> {
  await new Promise(setImmediate);
  await spawn(work);
}

void main();
