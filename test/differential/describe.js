// Spells out a graph of values, so that two processes can compare theirs: identity, holes, key order and attributes.

/** The engine words these messages after the source text, which compiling changes. */
const NATIVE_ERRORS = [TypeError, ReferenceError, RangeError];

function attributesOf({ enumerable, configurable, writable }) {
  const lacking = [!enumerable && "hidden", !configurable && "fixed", writable === false && "readonly"].filter(Boolean);
  return lacking.length === 0 ? "" : `(${lacking})`;
}

/** `sharedNames` are the shared classes, whose fields are accessors in one process and data in the other. */
export function describe(root, sharedNames) {
  const seen = new Map();

  function contentsOf(object) {
    if (object instanceof Map) return [...object].map(([key, value]) => `${visit(key)} => ${visit(value)}`);
    if (object instanceof Set) return [...object].map(visit);
    if (object instanceof Date) return [object.getTime()];
    if (object instanceof RegExp) return [String(object)];
    if (object instanceof DataView) return [...new Uint8Array(object.buffer)];
    if (object instanceof Error && !NATIVE_ERRORS.includes(object.constructor)) return [object.message];
    return [];
  }

  function propertiesOf(object) {
    const ignored = object instanceof Error ? ["stack", "message"] : [];
    return Reflect.ownKeys(object)
      .filter((key) => !ignored.includes(key))
      .map((key) => {
        const descriptor = Object.getOwnPropertyDescriptor(object, key);
        const value =
          "value" in descriptor ? visit(descriptor.value) : `get ${!!descriptor.get} set ${!!descriptor.set}`;
        return `${String(key)}${attributesOf(descriptor)}: ${value}`;
      });
  }

  const fieldsOf = (object) =>
    Object.entries(object)
      .filter(([, value]) => value !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, value]) => `${key}: ${visit(value)}`);

  function visit(value) {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (Object(value) !== value) return Object.is(value, -0) ? "-0" : String(value);
    if (seen.has(value)) return `#${seen.get(value)}`;
    seen.set(value, seen.size);
    if (typeof value === "function") return `function { ${fieldsOf(value).join(", ")} }`;
    const tag = value[Symbol.toStringTag];
    if (/Iterator|Generator/.test(tag)) return tag;
    const prototype = Object.getPrototypeOf(value);
    const name = prototype && (Object.hasOwn(prototype, "constructor") ? prototype.constructor.name : visit(prototype));
    if (sharedNames.includes(name)) return `${name} { ${fieldsOf(value).join(", ")} }`;
    const parts = [...contentsOf(value), ...propertiesOf(value)];
    return `${name}${Object.isExtensible(value) ? "" : "(closed)"} { ${parts.join(", ")} }`;
  }

  return visit(root);
}
