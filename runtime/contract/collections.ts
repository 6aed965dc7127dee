// What the compiler and the runtime know of the package's own shared classes, without loading them.

/** In the order of their kinds, which are fixed so that loading them runs no transaction. */
export const OWN_CLASSES: readonly string[] = [
  "Table",
  "HashTable",
  "SharedArray",
  "SharedCounter",
  "SharedMap",
  "SharedPriorityQueue",
  "SharedPriorityQueueEntry",
  "SharedQueue",
  "SharedQueueEntry",
  "SharedSet",
  "SharedSortedMap",
  "SharedSortedMapEntry",
];

/**
 * Their layouts change only with the runtime, which brings all the code that depends on them. So the id needs no hash,
 * and a user's compiler can name it without seeing a field.
 */
export const ownClassId = (name: string): string => `${name}#own`;

/** The methods that call a function that they are given, inside their transaction. */
export const TAKES_CALLBACK =
  /^(forEach|map|flatMap|filter|some|every|find(Last)?(Index)?|reduce(Right)?|sort|toSorted|getOrInsertComputed)$/;

/** In a convention, a position that holds an ordinary value or a loan of a shared object. */
export const LOAN = "*";

/** The methods whose twins take loans as their first two arguments, and may give one. They show them to no other code. */
export const TAKES_LOANS = /^(get|set|has|add|delete|push|pop|put|take|tryPut|tryTake|peek)$/;
