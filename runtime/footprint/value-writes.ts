// How the journal's entries are swapped whose undo stores one value, and so can store the new one as well as the old.
import { restoreBytes } from "../buffers/ranges.js";
import { restoreTime, timeOf } from "../ordinary/dates.js";
import { restoreFieldVia, restoreVariableVia } from "../ordinary/variables.js";
import { restoreWeakEntry, weakEntry } from "../ordinary/weak.js";
import { record, type Undo } from "../transaction/journal.js";
import { Read } from "../transaction/probes.js";
import { bytesOf } from "./contents.js";
import { FIELDS, locate, type Location, VARIABLES, WHOLE } from "./locations.js";
import { kind, type KindOfUndo, type Swap } from "./swap.js";

/** `read` also has the place watched. */
function storing<Target, A, B>(
  store: Undo<Target, A, B>,
  locate: (target: Target, a: A) => Location,
  read: (swap: Swap, target: Target, a: A, old: B) => B,
): KindOfUndo {
  return kind(store, {
    takeOut(swap, target, a, old) {
      const now = read(swap, target, a, old);
      swap.redo(() => {
        record(store, target, a, old);
        store(target, a, now);
      });
      store(target, a, old);
    },
    locate,
  });
}

export const valueKinds = (): KindOfUndo[] => [
  storing(
    restoreVariableVia,
    (_, id) => locate(VARIABLES, id),
    (swap, access, id) => {
      swap.watch(Read.Variable, access, id);
      return access(undefined, true);
    },
  ),
  storing(
    restoreFieldVia,
    (object) => locate(object, FIELDS),
    (swap, object, access) => {
      swap.watch(Read.Field, object, access);
      return access(object, undefined, true);
    },
  ),
  storing(restoreWeakEntry, locate, (swap, collection, key) => {
    swap.watch(Read.Entry, collection, key);
    return weakEntry(collection, key);
  }),
  storing(
    restoreTime,
    (date) => locate(date, WHOLE),
    (swap, date) => {
      swap.watch(Read.Contents, date);
      return timeOf(date);
    },
  ),
  storing(restoreBytes, locate, (swap, buffer, offset, { length }) => {
    swap.watch(Read.Bytes, buffer, { offset, length });
    return bytesOf(buffer, offset, length).slice();
  }),
];
