// The shared buffer, from its first byte:
//
//   control words | thread slots | committing flags | orecs | block states | mark bits | root cells | objects
//
// Metadata is addressed in 32-bit words. Objects are addressed in 64-bit cells: cell n covers words 2n and 2n + 1.

/** Changes with anything in this file, since two copies of the runtime may meet on one buffer. */
export const LAYOUT_VERSION = 1;

export const enum Limit {
  Threads = 1024,
  HeapMegabytes = 4000,
  Orecs = 1 << 18,
  CellsPerBlock = 1 << 12,
  Blocks = 1 << 17,
  RootBuckets = 256,
  EngineNameLength = 31,
}

/** Words of a thread's slot. */
export const enum Slot {
  /** The thread's id plus one; 0 when the slot is free. */
  Owner = 0,
  /** The index of the slot of the thread that started it. */
  Parent = 1,
  /** Its place in the queue of threads that starve for the lock, or 0. */
  Ticket = 2,
  /** Set when its parent is about to terminate it. */
  Stopping = 3,
  /** Stored to, and waited on, only for the side effect. */
  Scratch = 4,
  /** The `Counter` cells. They outlive the thread: the slot's next owner adds to them. */
  Counters = 8,
  Size = 32,
}

export const enum Counter {
  HtmCommits,
  StmCommits,
  SerialCommits,
  Conflicts,
  CapacityAborts,
  Retries,
  Exceptions,
  CellsAllocated,
}

/** Words of an ownership record. They are apart so that a writer in place can stamp one without owning it. */
export const enum Orec {
  Version = 0,
  /** The committing thread's slot index plus one, or 0. */
  Owner = 1,
  Size = 2,
}

/** Words that change often keep 128 bytes apart from words that are read often. */
export const enum Word {
  /** The sequence lock: odd while one thread writes in place. Every commit that writes advances it. */
  Clock = 0,
  /** How many threads are starving for the lock or being stopped. While it is 0, nobody looks for them. */
  Attention = 1,
  /** The id of the thread that last ran serially. */
  SerialHolder = 2,

  /** Counts collections. An address from an earlier epoch may have been recycled. */
  Epoch = 32,
  /** One more than the highest slot ever used. */
  SlotsInUse = 33,
  /** The heap may grow to this many blocks. */
  BlockLimit = 34,
  StallMs = 35,
  /** An `EngineSetting`. */
  EngineSetting = 36,
  /** Random, to tell one heap from another. */
  HeapId = 37,
  /** Character codes, ended by a 0. */
  EngineName = 64,

  /** How many blocks have ever been handed out. */
  BlocksInUse = 96,
  /** Where the search for a reusable block goes on. */
  BlockCursor = 97,
  NextTicket = 98,

  Slots = 128,
  /** One word a thread: set while it commits under TL2. */
  Committing = Slots + Limit.Threads * Slot.Size,
  Orecs = Committing + Limit.Threads,
  /** One word a block. */
  BlockStates = Orecs + Limit.Orecs * Orec.Size,
  /** One bit a cell: set where the last collection found a live object. */
  MarkBits = BlockStates + Limit.Blocks,
  End = MarkBits + (Limit.Blocks * Limit.CellsPerBlock) / 32,
}

export const enum Cell {
  /** The list of shared classes. */
  Classes = Word.End / 2,
  /** The hash table of named roots. */
  Roots = Classes + 1,
  RootsEnd = Roots + Limit.RootBuckets,
  FirstBlock = Classes + Limit.CellsPerBlock,
}

export const enum EngineSetting {
  Open,
  Changing,
  /** A second thread has read it. */
  Fixed,
}

/** Words of an object's first cell. Neither changes while the object lives, so they are read without a barrier. */
export const enum Header {
  Kind = 0,
  /** In cells, the header included. */
  Size = 1,
}

/** Kinds below `FirstWithValues` hold raw bytes. In the others, every cell after the header is a value. */
export const enum Kind {
  Latin1 = 1,
  Utf16,
  /** A number whose bits look like a tagged cell. */
  Number,
  FirstWithValues,
  /** A record of the runtime's own. */
  Entry = FirstWithValues,
  /** Shared classes follow, in the order in which the process first met them. */
  FirstClass = 16,
}

/**
 * A cell is a double. Most stand for themselves. Those whose high word is `Tag.HighWord`, a sliver of the numbers near
 * -1.2e308, carry a `Payload` in the low word instead. NaNs would be the usual place, but an engine may rewrite their bits.
 */
export const enum Tag {
  HighWord = 0xffe5a5a5 | 0,
  /** Every number above this stands for itself. */
  Ceiling = -1e308,
}

/** Anything above these is an address. */
export const enum Payload {
  Undefined,
  Null,
  False,
  True,
}
