// At each point of an open attempt, the rival unlinks what it has read, collects, and overwrites the memory.
import assert from "node:assert/strict";
import { dispose } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { leaveFastPath } from "../support/cells.js";
import { disguise } from "../support/rival.js";
import { action, finish, note, takeNotes, unnoticed } from "../support/schedule.js";
import { expectList, fill, Holder, Item, scribble, textOf } from "./items.js";

// The rival makes the items, since the block that this thread allocates in is never reused under it.
const prepare = action((holder: Holder) => void fill(holder, 1, 2));

const replace = action((holder: Holder, witness: Holder) => {
  holder.item = null;
  scribble();
  fill(witness, 1000, 1000);
  fill(holder, 11, 2);
});

/** Runs a case on either path. The holder has items 1 and 2 until the rival's turn, and 11 and 12 after it. */
function raced(run: (holder: Holder, takePath: () => void) => void): () => void {
  return () => {
    for (const inSoftware of [false, true]) {
      const [holder, witness] = [new Holder(), new Holder()];
      prepare(holder);
      finish();
      replace(holder, witness);
      takeNotes();
      // Leaves no collection due, which would make the case's first attempt serial.
      holder.value = 0;
      run(holder, () => void (inSoftware && leaveFastPath()));
      finish();
      expectList(witness, 1000, 1000);
      expectList(holder, 11, 2);
      witness.item = null;
    }
  };
}

/** Stops once, without validating the attempt. */
const stop = (): void => void unnoticed.meanwhile();

/** An ordinary object that gives the rival its turn when a write to it is undone. */
function tripwire(): { armed: boolean } {
  const defineProperty = disguise((target: object, key: string | symbol, property: PropertyDescriptor): boolean => {
    if (property.value === false) stop();
    return Reflect.defineProperty(target, key, property);
  });
  return new Proxy<{ armed: boolean }>({ armed: false }, { defineProperty });
}

await cases({
  "after a read, and before a read with a barrier": raced((holder, takePath) => {
    atomic {
      takePath();
      const item = holder.item!;
      stop();
      unnoticed.note(item.twice);
    }
    same(takeNotes(), [22]);
  }),

  "between reads of readonly fields and strings": raced((holder, takePath) => {
    let seen: unknown[];
    atomic {
      takePath();
      const item = holder.item!;
      const id = item.id;
      stop();
      seen = [id, item.length, item.text];
    }
    same(seen, [11, 24, textOf(11, 24)]);
  }),

  "before a readonly number, in an attempt that does nothing else": raced((holder) => {
    let id: number;
    atomic {
      const item = holder.item!;
      stop();
      id = item.id;
    }
    same(id, 11);
  }),

  "before a write": raced((holder, takePath) => {
    atomic {
      takePath();
      const item = holder.item!;
      stop();
      item.twice = 22;
    }
  }),

  "before a handle is made": raced((holder, takePath) => {
    atomic {
      takePath();
      const item = holder.item!;
      stop();
      unnoticed.note(item);
    }
    const notes = takeNotes();
    assert.ok(notes.length === 1 && notes[0] === holder.item);
  }),

  "after a handle was made, which vouched code has kept": raced((holder, takePath) => {
    atomic {
      takePath();
      note(holder.item);
      stop();
      note(holder.item!.next!.id);
    }
    const [old, fresh, id] = takeNotes() as [Item, Item, number];
    scribble();
    same([old.id, old.isSound(), old.next!.isSound(), fresh === holder.item, id], [1, true, true, true, 12]);
  }),

  "after an allocation, in an attempt that writes nothing older": raced((holder) => {
    let made: Holder;
    atomic {
      const copy = new Holder();
      const item = holder.item;
      note(copy);
      stop();
      copy.item = item;
      made = copy;
    }
    const [abandoned] = takeNotes() as Holder[];
    isRefusal(
      thrownBy(() => abandoned.item),
      "RECLAIMED",
      /Holder/,
    );
    scribble();
    expectList(made, 11, 2);
  }),

  "between allocations, which go on while the rival's objects stay whole": raced((holder, takePath) => {
    const own = new Holder();
    atomic {
      takePath();
      let list: Item | null = null;
      for (let id = 1500; id >= 0; id--) {
        if (id === 750) stop();
        list = new Item(id, 24, list);
      }
      own.item = list;
      own.value = holder.item!.id;
    }
    scribble();
    expectList(own, 0, 1501);
    same(own.value, 11);
    own.item = null;
  }),

  "while the objects that an exception carries are rolled back": raced((holder, takePath) => {
    const wire = tripwire();
    const carried = thrownBy(() => {
      atomic {
        takePath();
        const made = new Holder();
        atomic {
          made.item = holder.item;
        }
        wire.armed = true;
        throw made;
      }
    }) as Holder;
    assert.ok(carried instanceof Holder, String(carried));
    const id = carried.item!.id;
    assert.ok(id === 1 || id === 11);
    expectList(carried, id, 2);
  }),

  "between two uses of a disposed handle": raced((holder, takePath) => {
    const item = holder.item!;
    dispose(item);
    const error = thrownBy(() => {
      atomic {
        takePath();
        const id = item.id;
        stop();
        note([id, item.text]);
      }
    });
    isRefusal(error, "RECLAIMED", /after dispose/);
    same(takeNotes(), []);
  }),

  "before a disposed handle is found again": raced((holder, takePath) => {
    const disposed = holder.item!;
    dispose(disposed);
    atomic {
      takePath();
      const item = holder.item!;
      stop();
      unnoticed.note(item);
    }
    const notes = takeNotes();
    assert.ok(notes.length === 1 && notes[0] === holder.item);
    isRefusal(
      thrownBy(() => disposed.id),
      "RECLAIMED",
      /after dispose/,
    );
  }),
});
