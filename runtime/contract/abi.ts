// What the compiler and the runtime must agree on. Nothing in this folder has a side effect, so the compiler may load it.

/** Changes whenever code from an older compiler would no longer run correctly. */
export const ABI_VERSION = 1;

/** Transaction sites hash to this many slots of the fast-path predictor. */
export const SITE_SLOTS = 4096;

/** The first slots are for the runtime's own sites. 0 is for those that `stats` leaves out. */
export const enum RuntimeSite {
  Choice = 1,
  Open,
  FirstOfProgram = 8,
}

/** How a collection's method dooms its scope when the stack overflows in it, with no call. */
export const enum Overflow {
  Flag = 1 << 3,
  Cause = 8,
}

/** Code that is compiled for a bundle names a module by this and its stable name, in place of a URL. */
export const IN_BUNDLE = "bundle:";
/** For code that was compiled as an ES module and then bundled as CommonJS, where `import.meta.url` is undefined. */
export const UNKNOWN_MODULE = `${IN_BUNDLE}unknown`;

export const OVERFLOW_MESSAGE = "Maximum call stack size exceeded";

/** `+=`, `-=`, `++` and `--`, which differ on what is not a number. The odd ones subtract. */
export const enum Addition {
  Add,
  Subtract,
  Increment,
  Decrement,
}

/** The key of the property at which a handle keeps its address, for its class and for each ancestor. */
export const brandKey = (classId: string): string => `ts-atomic:${classId}`;

/** The id of the class that all shared classes are taken to extend, so that a union of them has one in common. */
export const ANY_CLASS_ID = "#any";

/**
 * Which of a function's receiver, parameters and result travel as bare addresses, written as
 * `receiver,first,second>result`. Each position holds a class id, or nothing for an ordinary value.
 */
export type Convention = string;

export interface FieldDescription {
  readonly key: string | symbol;
  readonly readonly?: boolean;
  /** The id of the one class whose instances the field holds. Compiled code reads such a field unchecked. */
  readonly holds?: string;
}

export interface ClassDescription {
  /** The same in every thread and in every build: package, file and class name. */
  readonly name: string;
  /** The class name and a hash of `name` and the layout. */
  readonly id: string;
  /** The URL or path of the defining module. */
  readonly module: string | undefined;
  /** The fields that this class adds to those of its base. */
  readonly fields: readonly FieldDescription[];
  /** The id of the base class whose layout the compiler built on, if it could see one. */
  readonly base?: string;
  /** That of the constructor's work, which the class has as its `INITIALIZE` method. */
  readonly convention: Convention;
}
