// Every kind of journal entry that can be swapped.
import { parkRun, undoRun } from "../ordinary/replay.js";
import { restoreValue } from "../ordinary/properties.js";
import { bookkeepingUndos, record, type Undo } from "../transaction/journal.js";
import { Read } from "../transaction/probes.js";
import { collectionKinds } from "./collection-writes.js";
import { propertyKinds } from "./property-writes.js";
import { type AnyKind, kind, type KindOfUndo } from "./swap.js";
import { valueKinds } from "./value-writes.js";

/** Such an entry is kept aside, and what it would undo stays in place. */
const keptAside = (undo: Undo<unknown, unknown, unknown>): KindOfUndo =>
  kind(undo, {
    takeOut(swap, target, a, b) {
      swap.redo(() => record(undo, target, a, b));
      swap.ifAbandoned(() => undo(target, a, b));
    },
    locate: () => undefined,
  });

/** The steps of an iterator are undone only if somebody else wants one, or the transaction is abandoned. */
const steps = (): KindOfUndo =>
  kind(undoRun, {
    takeOut(swap, iterator, run, outer) {
      const parked = parkRun(iterator, run, outer);
      swap.redo(() => parked.resume());
      swap.ifAbandoned(() => parked.undo());
      swap.watch(Read.Field, iterator, () => parked.isUndone);
    },
    locate: () => undefined,
  });

const kinds = new Map<unknown, AnyKind>([...propertyKinds(), ...collectionKinds(), ...valueKinds(), steps()]);
const commonest = kinds.get(restoreValue);

export function kindOf(undo: Undo<unknown, unknown, unknown>): AnyKind | undefined {
  if (undo === restoreValue) return commonest;
  if (!kinds.has(undo) && bookkeepingUndos.has(undo)) kinds.set(...keptAside(undo));
  return kinds.get(undo);
}
