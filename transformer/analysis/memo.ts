/** Remembers a function's answers. One that is asked for while it is being worked out gives `whileOpen`. */
export function memo<K, V>(compute: (key: K) => V, whileOpen?: V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    const answer = known.get(key);
    if (answer !== undefined || known.has(key)) return answer as V;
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
  let remembered: { value: V } | undefined;
  return () => (remembered ??= { value: compute() }).value;
}
