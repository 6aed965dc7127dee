const RETRY = new Error("The sequential baseline would wait for ever");

export function retry() {
  throw RETRY;
}

/** Nothing is undone, so an alternative must retry before it writes. */
export function orElse(first, ...others) {
  try {
    return first();
  } catch (error) {
    if (error !== RETRY || others.length === 0) throw error;
    return orElse(...others);
  }
}
