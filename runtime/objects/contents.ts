// How a collection is printed: as its native twin would be, under its own name.

/** The key of a collection's method that copies it into an Array, a Map, a Set or a record. */
export const CONTENTS = Symbol("contents");

/** Undefined for what is not a collection. */
export function contentsOf(source: object): object | undefined {
  const contents = (source as { [CONTENTS]?: () => object })[CONTENTS]?.();
  if (contents === undefined) return undefined;
  const { name } = source.constructor;
  const { prototype } = { [name]: class extends (contents.constructor as new () => object) {} }[name];
  // A tag that differs from the name would be printed too.
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name });
  return Object.setPrototypeOf(contents, prototype) as object;
}

export function replaceContents(contents: object, replace: (value: unknown) => unknown): void {
  if (Array.isArray(contents)) {
    contents.forEach((value, index) => (contents[index] = replace(value)));
  } else if (contents instanceof Map || contents instanceof Set) {
    const entries = [...contents.entries()];
    contents.clear();
    for (const [key, value] of entries) {
      if (contents instanceof Set) contents.add(replace(key));
      else contents.set(replace(key), replace(value));
    }
  }
}
