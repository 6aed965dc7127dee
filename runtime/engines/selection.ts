// Which engines this process runs. The choice is kept in the heap, where workers find it.
import { Clock, tx } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";
import { words } from "../memory/heap.js";
import { EngineSetting, Limit, Word } from "../memory/layout.js";
import type { Engine } from "./engine.js";
import { norec } from "./norec.js";
import { orecs } from "./orecs.js";
import { serial } from "./serial.js";
import { tl2 } from "./tl2.js";

interface Stack {
  readonly fastPath: boolean;
  readonly fallback: Engine;
}

const stacks = new Map<string, Stack>([
  ["htm+norec", { fastPath: true, fallback: norec }],
  ["htm+tl2", { fastPath: true, fallback: tl2 }],
  ["norec", { fastPath: false, fallback: norec }],
  ["tl2", { fastPath: false, fallback: tl2 }],
  ["lock", { fastPath: false, fallback: serial }],
]);

export const DEFAULT_ENGINE = "htm+norec";

export const selected: { name: string; fastPath: boolean; fallback: Engine } = {
  name: DEFAULT_ENGINE,
  fastPath: true,
  fallback: norec,
};

export function checkEngineName(name: unknown, source: string): string {
  if (typeof name === "string" && stacks.has(name)) return name;
  const names = [...stacks.keys()].join(", ");
  throw new AtomicError("BAD_CONFIG", `${source} is ${describe(name)}, which is not an engine. Use one of ${names}.`);
}

function adopt(name: string): void {
  Object.assign(selected, { name }, stacks.get(name));
  orecs.inUse = selected.fallback === tl2;
  tx.snapshot = Clock.Never;
}

/** Chooses for the whole process. Fails once a worker has taken the earlier choice. */
export function selectEngine(name: string): boolean {
  const setting = Atomics.compareExchange(words, Word.EngineSetting, EngineSetting.Open, EngineSetting.Changing);
  if (setting !== EngineSetting.Open) return false;
  for (let i = 0; i <= Limit.EngineNameLength; i++) words[Word.EngineName + i] = name.charCodeAt(i) || 0;
  Atomics.store(words, Word.EngineSetting, EngineSetting.Open); // publishes the name
  adopt(name);
  return true;
}

export function inheritEngine(): void {
  let setting: number;
  do setting = Atomics.compareExchange(words, Word.EngineSetting, EngineSetting.Open, EngineSetting.Fixed);
  while (setting === EngineSetting.Changing);
  const codes = words.subarray(Word.EngineName, Word.EngineName + Limit.EngineNameLength + 1);
  adopt(String.fromCharCode(...codes.subarray(0, codes.indexOf(0))));
}
