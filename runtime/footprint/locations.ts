// The names of places in ordinary data, by which transactions that collide know one another.

export interface Location {
  readonly target: object;
  readonly key: unknown;
}

/** The key that stands for all of an object. */
export const WHOLE: unique symbol = Symbol("whole");

/** The target of every variable, whose key is its id. */
export const VARIABLES: object = {};

/** The key of all the `#private` fields of an object. */
export const FIELDS: unique symbol = Symbol("fields");

/** A property can be named by a number or by a string. */
export const locate = (target: object, key: unknown): Location => ({
  target,
  key: typeof key === "number" ? String(key) : key,
});
