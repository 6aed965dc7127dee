// What a compiled `@shared` class calls as it is defined.
import { type Callable, mark } from "../marks.js";
import { brandKey, type ClassDescription, UNKNOWN_MODULE } from "../contract/abi.js";
import { AtomicError } from "../errors.js";
import { addClass, classOfConstructor, enrol, type Field, type SharedClass } from "./classes.js";
import { makeDisposable } from "./disposal.js";
import { accessorFor } from "./fields.js";
import { addressIn, ANY_BRAND, BRAND, isHandle, reclaimed } from "./handles.js";
import { INSPECT, inspectShared } from "./snapshot.js";

export interface Constructor {
  readonly name: string;
  readonly prototype: object;
}

/** The key of the method that does a constructor's work, on an instance that is already allocated. */
export const INITIALIZE = Symbol("initialize");

/** What stands for a `#private` name. */
export const privateKey = (name: string): symbol => Symbol(name);

/** `#name in object`. */
export const hasPrivate = (object: object, key: symbol): boolean =>
  key in object && (typeof object === "function" ? Object.hasOwn(object, key) : isHandle(object));

export const brand = (classId: string): symbol => Symbol.for(brandKey(classId));

export const labelOf = (owner: Constructor, key: string | symbol): string =>
  `${owner.name}.${typeof key === "symbol" ? key.description : key}`;

function baseOf(constructor: Constructor, description: ClassDescription): SharedClass | undefined {
  const parent = Object.getPrototypeOf(constructor) as Constructor;
  const base = classOfConstructor(parent);
  if (base === undefined && parent !== (Function.prototype as object)) {
    throw new AtomicError(
      "NOT_SHAREABLE",
      `The shared class ${constructor.name} extends ${parent.name}, which is not shared. Mark ${parent.name} @shared too.`,
    );
  }
  if (description.base !== undefined && description.base !== base?.lineage[0]) {
    throw new AtomicError(
      "LAYOUT_MISMATCH",
      `${description.name} was compiled against other fields than ${parent.name} now has. Rebuild the whole project.`,
    );
  }
  return base;
}

function blankOf(prototype: object): new () => object {
  return Object.assign(function () {}, { prototype }) as unknown as new () => object;
}

export function defineShared(constructor: Constructor, description: ClassDescription): void {
  const { prototype } = constructor;
  const base = baseOf(constructor, description);
  const initialize = Reflect.get(prototype, INITIALIZE) as Callable;
  Reflect.deleteProperty(prototype, INITIALIZE);
  const ownBrand = brand(description.id);
  const locate = (receiver: unknown): number => {
    const address = (receiver as Record<symbol, unknown>)[ownBrand];
    if (typeof address === "number") return addressIn(receiver as object, address);
    if (address === null) throw reclaimed(receiver as object);
    throw new TypeError(`A field of the shared class ${constructor.name} was used on another kind of object`);
  };

  const fields: Field[] = [...(base?.fields ?? [])];
  const accessors = [...(base?.accessors ?? [])];
  for (const described of description.fields) {
    if (fields.some(({ key }) => key === described.key)) continue;
    const field = { ...described, offset: fields.length + 1, label: labelOf(constructor, described.key) };
    fields.push(field);
    if (typeof field.key === "string") accessors.push([field.key, accessorFor(field, locate, ownBrand)]);
    else Object.defineProperty(prototype, field.key, accessorFor(field, locate, ownBrand));
  }
  if (!(INSPECT in prototype)) {
    Object.defineProperty(prototype, INSPECT, { value: inspectShared, writable: true, configurable: true });
  }

  Object.defineProperty(prototype, BRAND, { value: ownBrand });
  Object.defineProperty(prototype, ANY_BRAND, {
    get(this: Record<symbol, unknown>): unknown {
      return this[ownBrand];
    },
  });
  makeDisposable(prototype);

  const lineage = [description.id, ...(base?.lineage ?? [])];
  addClass(mark(constructor), {
    kind: enrol(description.name, lineage.join(" "), description.module ?? UNKNOWN_MODULE),
    name: description.name,
    prototype,
    Blank: blankOf(prototype),
    lineage,
    brands: lineage.map(brand),
    fields,
    offsets: new Map(fields.map(({ key, offset }) => [key, offset])),
    accessors,
    initialize,
    convention: description.convention,
  });
}
