/** Remembers a function's answers. One that is asked for while it is being worked out gives `whileOpen`. */
export function memo<K, V>(compute: (key: K) => V, whileOpen?: V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (known.has(key)) return known.get(key) as V;
    known.set(key, whileOpen as V);
    const value = compute(key);
    known.set(key, value);
    return value;
  };
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list === undefined) map.set(key, [value]);
  else list.push(value);
}

export function once<V>(compute: () => V): () => V {
  const remembered = memo<undefined, V>(compute);
  return () => remembered(undefined);
}
