// What compiled code knows of the heap, since it makes the commonest reads by itself. memory/layout.ts has the rest.

export const enum Inline {
  /** The index of the word that holds the clock. */
  Clock = 0,
  /** The high word of a cell whose low word is a 32-bit integer. */
  IntegerTag = 0xffe5a5a4 | 0,
  /** In a cell that holds a reference, a low word above this is an address. */
  Null = 1,
  /** Picks the entry of the read signature for a cell. */
  SignatureMask = 4095,
  /** A barrier gives an integer above these as it is. Either says where it has left any other value. */
  OnBus = -(2 ** 30),
  Spilled,
}
