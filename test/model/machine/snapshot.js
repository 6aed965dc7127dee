// Puts a thread's copy of the runtime back as it was. Evaluating it afresh would take ten times as long as a run.

function restorerOf(object, reach) {
  if (Object.hasOwn(object, "constructor")) return undefined;
  if (ArrayBuffer.isView(object)) {
    if (!(object.buffer instanceof ArrayBuffer)) return undefined;
    const bytes = new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
    const saved = bytes.slice();
    return () => bytes.set(saved);
  }
  if (Array.isArray(object) && !Object.isFrozen(object)) {
    const saved = [...object];
    saved.forEach(reach);
    const isUniform = saved.length > 8 && saved.every((value) => value === saved[0]);
    return () => {
      if (object.length !== saved.length) object.length = saved.length;
      if (isUniform) object.fill(saved[0]);
      else for (let i = 0; i < saved.length; i++) if (object[i] !== saved[i]) object[i] = saved[i];
    };
  }
  if (object instanceof Map || object instanceof Set) {
    const saved = [...object.entries()];
    const isKept = ([key, value]) => object.has(key) && (object instanceof Set || object.get(key) === value);
    saved.flat().forEach(reach);
    return () => {
      if (object.size === saved.length && saved.every(isKept)) return;
      object.clear();
      for (const [key, value] of saved) (object.set ?? object.add).call(object, key, value);
    };
  }
  const own = Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)]);
  for (const [, { value }] of own) reach(value);
  const saved = own.filter(([, { writable, value }]) => writable && typeof value !== "function");
  const [keys, values] = [saved.map(([key]) => key), saved.map(([, { value }]) => value)];
  if (keys.length === 0) return undefined;
  return () => {
    for (let i = 0; i < keys.length; i++) if (object[keys[i]] !== values[i]) object[keys[i]] = values[i];
  };
}

/** `scope` gives the bundle's top-level bindings. What `outside` lists is not the thread's own. */
export function takeSnapshot(scope, roots, outside) {
  const variables = scope.variables();
  const [seen, queue] = [new Set(outside), []];
  const reach = (value) =>
    typeof value === "object" && value !== null && seen.size < seen.add(value).size && queue.push(value);
  [...scope.constants, ...variables, ...roots].forEach(reach);
  const restorers = [];
  for (const object of queue) restorers.push(restorerOf(object, reach) ?? []);
  const steps = restorers.flat();
  return () => {
    scope.assign(variables);
    for (const step of steps) step();
  };
}
