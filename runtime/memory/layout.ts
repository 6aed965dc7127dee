// The shared buffer, from its first byte:
//
//   control words | trail | thread slots | committing flags | rescue logs | filters | orecs | block states | mark bits
//   | pins | root cells | objects | the rest of the lock holder's rescue log
//
// Metadata is addressed in 32-bit words. Objects are addressed in 64-bit cells: cell n covers words 2n and 2n + 1.

import { Inline } from "../contract/cells.js";

/** Changes with anything in this file, since two copies of the runtime may meet on one buffer. */
export const LAYOUT_VERSION = 1;

export const enum Limit {
  Threads = 1024,
  HeapMegabytes = 4000,
  TrailEntries = 1 << 10,
  TrailEntriesPerCommit = 1 << 8,
  /** In one transaction's log of stores. */
  LogEntries = 1 << 25,
  Orecs = 1 << 18,
  CellsPerBlock = 1 << 12,
  Blocks = 1 << 17,
  PinsPerPage = 1 << 10,
  PinPages = 1 << 15,
  FilterWords = 1 << 10,
  RootBuckets = 256,
  EngineNameLength = 31,
}

/** Words of a thread's slot. */
export const enum Slot {
  /** The thread's id plus one, with the bits of `Owner`; 0 when the slot is free. */
  Owner = 0,
  /** The id plus one of a thread that it cannot outlive. */
  Parent = 1,
  /** Its place in the queue of threads that starve for the lock, which is odd, or 0. One more while it lies dormant. */
  Ticket = 2,
  /** The thread's id plus one, when its parent is about to terminate it. */
  Stopping = 3,
  /** Stored to, and waited on, only for the side effect. */
  Scratch = 4,
  /** A `Holding`. */
  Holding = 5,
  /** The last of `Word.Requests` that it has begun to answer, and the last that it has answered. */
  Answering = 6,
  Answered = 7,
  /** The `Counter` cells. They outlive the thread: the slot's next owner adds to them. */
  Counters = 8,
  /** Set while it waits in `retry`. */
  Waiting = 24,
  /** A `Wake`. */
  Wake = 25,
  /** How many words of its filter are in use, a power of two. 0 stands for every place. */
  FilterSize = 26,
  /** How many low bits of each place its filter leaves out. */
  FilterGrain = 27,
  /** Odd while its filter is being rebuilt. */
  FilterVersion = 28,
  /** What the operating system calls the thread, or 0. */
  Task = 29,
  Size = 32,
}

/** Bits of `Slot.Owner`. They share a word with the id, so that marking one thread dead cannot hit the slot's next owner. */
export const enum Owner {
  Dead = 1 << 31,
  /** The slot is the thread's second. */
  Extra = 1 << 30,
  Id = Extra - 1,
}

/** Words of a thread's rescue log, from which another thread can undo what it has stored in place. */
export const enum Rescue {
  /** The odd time that it last tried to put on the clock, unless it failed. */
  Claim = 0,
  /** How many entries there are. Going back to 0 is what commits them. */
  Length = 1,
  /** Set by a thread that has run out of stack to end its attempt with. */
  Abandoned = 2,
  EntrySize = 4,
  /** The words above take the place of one. */
  Entries = EntrySize,
  /** Only the lock's holder can have more entries, so the rest are in one place for all threads. */
  OwnEntries = Limit.TrailEntriesPerCommit,
  Size = OwnEntries * EntrySize + 32,
}

/** What a thread's pins mean. */
export const enum Holding {
  Nothing,
  Handles,
  /** It is about to end, and its pins keep nothing alive. */
  Leaving,
}

export const enum Wake {
  Awake,
  Asleep,
  Woken,
}

export const enum Block {
  Free,
  /** Has gaps, which the mark bits show. */
  Partial,
  Full,
  /** Plus the index of the slot of the thread that allocates in it. */
  FirstOwner,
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
  Clock = Inline.Clock,
  /** Set while a thread may be starving for the lock or being stopped. While it is 0, nobody looks for them. */
  Attention = 1,
  /** Set while a thread may be waiting in `retry`. While it is 0, no commit looks for them. */
  Waiters = 2,

  /** Advances as a collection begins and as it ends. An address from an earlier epoch may have been recycled. */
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
  /** Counts the requests that every thread look for handles that it no longer has. */
  Requests = 38,
  /** The last request for whose answers a thread waited in vain. */
  Overdue = 39,
  /** The index plus one of the slot of a thread that is short of room, or 0. No other takes a block meanwhile. */
  RoomClaimant = 40,
  /** Set if a worker made the heap, having inherited none, and was not told to. */
  Stray = 41,
  /** How many more turns the busy threads take, one at a time. */
  Turns = 42,
  /** The low bits of `Date.now()` until which all threads keep off the fast path, or 0. */
  TruceUntil = 43,
  /** How many truces have been called. */
  Truces = 44,
  /** How many workers have begun to listen for the names of users' buffers. */
  Listeners = 45,
  /** How often a worker has withdrawn those names. */
  Withdrawals = 46,
  /** Character codes, ended by a 0. */
  EngineName = 64,

  /** One more than the highest block ever handed out. */
  BlocksInUse = 96,
  PinPagesInUse = 97,
  NextSerial = 98,
  /** The slot index plus one of a thread whose async transaction asks others to leave a place alone, or 0. */
  Contestant = 99,
  ContestedPlace = 100,
  /** The low bits of `Date.now()`. */
  ContestedUntil = 101,
  /** The id plus one of the thread that is clearing up after dead ones, or 0. */
  Rescuer = 102,
  /** The low bits of `Date.now()` when a waiting thread last looked for dead ones. */
  LastRollCall = 103,

  Trail = 128,
  Slots = Trail + Limit.TrailEntries + 32,
  /** One word a thread. While it commits under TL2: how many places, listed in its rescue log, it may have locked. */
  Committing = Slots + Limit.Threads * Slot.Size,
  RescueLogs = Committing + Limit.Threads,
  /** For each thread, a hash table of the places that it waits on. */
  Filters = RescueLogs + Limit.Threads * Rescue.Size,
  Orecs = Filters + Limit.Threads * Limit.FilterWords,
  /** A `Block` for each. */
  BlockStates = Orecs + Limit.Orecs * Orec.Size,
  /** One bit a cell: set where the last collection found the start of a live object. */
  MarkBits = BlockStates + Limit.Blocks,
  /** One word a page of pins: the index of its thread's slot plus one, or 0. */
  PinOwners = MarkBits + (Limit.Blocks * Limit.CellsPerBlock) / 32,
  /** The address of an object that a thread has a handle for, its negative if that must not keep it alive, or none. */
  Pins = PinOwners + Limit.PinPages,
  End = Pins + Limit.PinPages * Limit.PinsPerPage,
}

export const enum Cell {
  /** The list of shared classes. */
  Classes = Word.End / 2,
  /** The hash table of named roots. */
  Roots = Classes + 1,
  RootsEnd = Roots + Limit.RootBuckets,
  /** The list of tickets, linked by plain numbers so that being on it keeps none alive. */
  Tickets = RootsEnd,
  /** How many of the cells ever allocated have been reclaimed. */
  Reclaimed,
  /** With this many cells in use, it is time to collect. */
  CollectAt,
  /** With this many cells alive, it is time to ask the threads whether they still have their handles. */
  RequestAt,
  FirstBlock = Classes + Limit.CellsPerBlock,
}

/** Cells of a ticket, by which an object travels between threads. */
export const enum Ticket {
  /** Random, and 0 once the ticket is reclaimed. */
  Serial = 1,
  Object,
  /** How many parcels with this ticket have yet to be unpacked. */
  InTransit,
  Next,
  Size,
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
  /** A bigint that fits one cell. */
  Int64,
  /** Any other: its sign, then its digits. */
  BigInt,
  Date,
  FirstWithValues,
  /** A record of the runtime's own. */
  Entry = FirstWithValues,
  /** Plain data, which never changes. An array has its elements, and a record has keys and values by turns. */
  Array,
  Record,
  /** A record with no prototype. */
  BareRecord,
  /** An array with holes or named properties. It is laid out as a record, with `length` among its keys. */
  KeyedArray,
  /** Shared classes follow, in the order in which the process first met them. */
  FirstClass = 16,
}

/**
 * A cell is a double. Most stand for themselves. Those whose high word is `Tag.HighWord`, a sliver of the numbers near
 * -1.2e308, carry a `Payload` in the low word instead. NaNs would be the usual place, but an engine may rewrite their bits.
 * The next sliver carries 32-bit integers, which a program can compare and index by with no conversion.
 */
export const enum Tag {
  HighWord = 0xffe5a5a5 | 0,
  Integer = Inline.IntegerTag,
  /** Every number above this stands for itself. */
  Ceiling = -1e308,
}

/** Anything above these is an address. */
export const enum Payload {
  Undefined,
  Null = Inline.Null,
  False,
  True,
}
