// The static fields of shared classes. An initialiser is ordinary code that may do I/O, so it cannot be a transaction.
// The first thread to define the class claims it instead, and the others wait for the value.
import { pause } from "../engines/backoff.js";
import { AtomicError } from "../errors.js";
import { threadId } from "../host.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { findSlot } from "../memory/slots.js";
import { atomicStep } from "../transaction/attempt.js";
import { classOfConstructor, type Field } from "./classes.js";
import { type Constructor, labelOf } from "./define.js";
import { accessorFor, readField, writeField } from "./fields.js";
import { addRoot, findRoot, rootField } from "./roots.js";

/** The id of the thread that runs an initialiser, or undefined. */
const CLAIMANT = rootField("claimant", "The claim on a static field");

const claimOn = (name: string): number => addRoot(`claim ${name}`, CLAIMANT, undefined);

/** Claims an initialiser unless a living thread has, and returns the claimant. Undefined once the field has its value. */
function claim(name: string): number | undefined {
  if (findRoot(name) !== 0) return undefined;
  const claimant = readField(claimOn(name), CLAIMANT) as number | undefined;
  if (claimant !== undefined && findSlot(claimant + 1) >= 0) return claimant;
  writeField(claimOn(name), CLAIMANT, threadId);
  return threadId;
}

const release = (name: string): void => writeField(claimOn(name), CLAIMANT, undefined);

function initializeOnce(name: string, field: Field, create: () => unknown): void {
  const deadline = performance.now() + words[Word.StallMs];
  for (let round = 0, claimant; (claimant = atomicStep(claim, name, undefined, undefined)) !== threadId; round++) {
    if (claimant === undefined) return;
    if (performance.now() > deadline) throw stalledOn(field, claimant);
    pause(round);
  }
  try {
    atomicStep(addRoot, name, field, create());
  } finally {
    atomicStep(release, name, undefined, undefined);
  }
}

function stalledOn({ label }: Field, claimant: number): AtomicError {
  return new AtomicError(
    "STALLED",
    `Thread ${claimant} has been in the initialiser of ${label} for over ${words[Word.StallMs]} ms. ` +
      "If it is only slow, raise configure({ stallMs }). It must not wait for a thread that loads the same class.",
  );
}

export function defineStatic(
  owner: Constructor,
  key: string | symbol,
  readonly: boolean,
  create?: () => unknown,
): void {
  const field = rootField(key, labelOf(owner, key), readonly);
  const name = `static ${classOfConstructor(owner)?.name} ${String(key)}`;
  if (create !== undefined) initializeOnce(name, field, create);
  const entry = atomicStep(addRoot, name, field, undefined);
  Object.defineProperty(
    owner,
    key,
    accessorFor(field, () => entry),
  );
}
