// The shared classes that this thread has loaded, and the list in the heap by which all threads number them alike.
import type { Callable } from "../marks.js";
import type { Convention, FieldDescription } from "../contract/abi.js";
import { OWN_CLASSES, ownClassId } from "../contract/collections.js";
import { AtomicError } from "../errors.js";
import { loadModuleNow } from "../host.js";
import { allocate, kindOf } from "../memory/allocator.js";
import { Cell, Kind } from "../memory/layout.js";
import { confirmAddresses } from "../memory/recycling.js";
import { readString, writeString } from "../memory/strings.js";
import { loadAddress, storeAddress } from "../transaction/access.js";
import { atomicStep } from "../transaction/attempt.js";
import { doOutside } from "../transaction/rerun.js";

export interface Field extends FieldDescription {
  /** In cells from the header. */
  readonly offset: number;
  /** `Class.field`, for messages. */
  readonly label: string;
}

export interface SharedClass {
  readonly kind: number;
  readonly name: string;
  readonly prototype: object;
  /** Makes an object of that prototype, and no larger than a handle needs. */
  readonly Blank: new () => object;
  /** Its id and those of its ancestors. */
  readonly lineage: readonly string[];
  readonly brands: readonly symbol[];
  /** Inherited ones first. */
  readonly fields: readonly Field[];
  readonly offsets: ReadonlyMap<string | symbol, number>;
  /** The accessors that each handle has as its own properties, so that it lists and spreads like any object. */
  readonly accessors: readonly (readonly [string, PropertyDescriptor])[];
  readonly initialize: Callable;
  readonly convention: Convention;
}

const byKind: (SharedClass | undefined)[] = [];
const byConstructor = new WeakMap<object, SharedClass>();

export function addClass(constructor: object, sharedClass: SharedClass): void {
  while (byKind.length < sharedClass.kind) byKind.push(undefined);
  byKind[sharedClass.kind] = sharedClass;
  byConstructor.set(constructor, sharedClass);
}

export const classOfConstructor = (constructor: object): SharedClass | undefined => byConstructor.get(constructor);

/** Undefined unless this thread has loaded it. */
export const classOfKind = (kind: number): SharedClass | undefined => byKind[kind];

/** Only inside a transaction. */
export const classAt = (address: number): SharedClass => byKind[kindOf(address)] ?? loadClass(kindOf(address));

/** Cells of an entry in the list. Its position gives the class's kind. */
const enum Entry {
  Name = 1,
  Layout,
  Module,
  Next,
  Size,
}

const FIRST_LISTED = Kind.FirstClass + OWN_CLASSES.length;

const textAt = (at: number): string => readString(loadAddress(at));

/** The kind that stands for a class in every thread. */
export function enrol(name: string, layout: string, module: string): number {
  const own = OWN_CLASSES.findIndex((className) => layout.startsWith(ownClassId(className)));
  return own >= 0 ? Kind.FirstClass + own : atomicStep(findOrAppend, name, layout, module);
}

function findOrAppend(name: string, layout: string, module: string): number {
  let kind = FIRST_LISTED;
  let link: number = Cell.Classes;
  for (let entry; (entry = loadAddress(link)) !== 0; link = entry + Entry.Next, kind++) {
    if (textAt(entry + Entry.Name) !== name) continue;
    if (textAt(entry + Entry.Layout) === layout) return kind;
    throw new AtomicError(
      "LAYOUT_MISMATCH",
      `The shared class ${name} has different fields in ${module} than in ${textAt(entry + Entry.Module)}, ` +
        "which this process loaded first. Rebuild both from the same source, and restart the process.",
    );
  }
  const entry = allocate(Kind.Entry, Entry.Size);
  storeAddress(entry + Entry.Name, writeString(name));
  storeAddress(entry + Entry.Layout, writeString(layout));
  storeAddress(entry + Entry.Module, writeString(module));
  storeAddress(link, entry);
  return kind;
}

function entryOf(kind: number): { name: string; module: string } {
  let entry = loadAddress(Cell.Classes);
  for (let skip = kind - FIRST_LISTED; skip > 0 && entry !== 0; skip--) entry = loadAddress(entry + Entry.Next);
  return { name: textAt(entry + Entry.Name), module: textAt(entry + Entry.Module) };
}

/** The module that this thread must load before it can hold the object, if any. */
export function missingModule(address: number): string | undefined {
  const kind = kindOf(address);
  return byKind[kind] === undefined ? atomicStep(entryOf, kind, undefined, undefined).module : undefined;
}

/** TypeScript drops an import that is used only as a type, so a worker can well meet a class that it never loaded. */
function loadClass(kind: number): SharedClass {
  confirmAddresses();
  const { name, module } = entryOf(kind);
  doOutside(() => {
    let cause: unknown;
    try {
      loadModuleNow(module);
    } catch (error) {
      cause = error;
    }
    if (byKind[kind] !== undefined) return;
    throw new AtomicError(
      "CLASS_NOT_LOADED",
      `This thread met an instance of the shared class ${name} and could not load its module, ${module}. ` +
        'Import that module here, not only its types: import "./the-module.js".',
      { cause },
    );
  });
  return byKind[kind] as SharedClass;
}
