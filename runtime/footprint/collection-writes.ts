// How the journal's entries about Maps and Sets are swapped. They are made again as the operations that they were, since
// others may have added and deleted other keys in between.
import { isMap } from "../host.js";
import {
  type Family,
  maps,
  put,
  remove,
  restoreAddedValue,
  revive,
  sets,
  unappend,
  undelete,
} from "../ordinary/collections.js";
import {
  type Addition,
  apply,
  pendingOf,
  rebuild,
  refill,
  saveWhole,
  snapshotOf,
  uninstall,
} from "../ordinary/deletions.js";
import { Read } from "../transaction/probes.js";
import { locate, WHOLE } from "./locations.js";
import { kind, type KindOfUndo, type Swap } from "./swap.js";

const familyOf = (collection: object): Family => (isMap(collection) ? maps : sets);

function keepEntry(swap: Swap, family: Family, collection: object, key: unknown, value: unknown): void {
  swap.redo(() => put(family, collection, key, value));
  swap.watch(Read.Entry, collection, key);
}

function keepRemoval(swap: Swap, collection: object, key: unknown): void {
  swap.redo(() => remove(familyOf(collection), collection, key));
  swap.watch(Read.Entry, collection, key);
}

const entryKinds = (family: Family): KindOfUndo[] =>
  [family.restoreEntry, family.restoreAbsence].map((undo) =>
    kind(undo, {
      takeOut(swap, collection, key, old) {
        keepEntry(swap, family, collection, key, family.get(collection, key));
        undo(collection, key, old);
      },
      locate,
    }),
  );

export const collectionKinds = (): KindOfUndo[] => [
  ...entryKinds(maps),
  ...entryKinds(sets),
  kind(uninstall, {
    takeOut: (_, collection, pending) => uninstall(collection, pending),
    waive(_, collection, pending) {
      if (pendingOf(collection) === pending) apply(pending, collection);
    },
    locate: () => undefined,
  }),
  kind(unappend, {
    takeOut(swap, collection, pending, addition) {
      keepEntry(swap, pending.natives as Family, collection, addition.key, addition.value);
      unappend(collection, pending, addition);
    },
    locate: (collection, _, { key }) => locate(collection, key),
  }),
  kind(restoreAddedValue, {
    takeOut(swap, collection, addition: Addition, old) {
      keepEntry(swap, familyOf(collection), collection, addition.key, addition.value);
      restoreAddedValue(collection, addition, old);
    },
    locate: (collection, { key }) => locate(collection, key),
  }),
  kind(revive, {
    takeOut(swap, collection, pending, addition) {
      keepRemoval(swap, collection, addition.key);
      revive(collection, pending, addition);
    },
    locate: (collection, _, { key }) => locate(collection, key),
  }),
  kind(undelete, {
    takeOut(swap, collection, pending, key) {
      keepRemoval(swap, collection, key);
      undelete(collection, pending, key);
    },
    locate: (collection, _, key) => locate(collection, key),
  }),
  kind(rebuild, {
    takeOut(swap, collection, old, pending) {
      const now = snapshotOf(collection, old.natives);
      swap.redo(() => {
        saveWhole(collection, old.natives);
        refill(collection, now);
      });
      swap.watch(Read.Contents, collection);
      rebuild(collection, old, pending);
    },
    locate: (collection) => locate(collection, WHOLE),
  }),
];
