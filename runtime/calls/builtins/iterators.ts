// Native iterators, generators, and the helpers that newer engines put on both.
import { isSharedView, sharedIterable } from "../../buffers/index.js";
import { sharedEntries } from "../../buffers/iteration.js";
import { mayBeGenerator } from "../../host.js";
import { type Callable, isMarked } from "../../marks.js";
import { refuse } from "../../ordinary/refusal.js";
import { iterates, readsOutside, Source, step } from "../../ordinary/replay.js";
import { isObject } from "../../ordinary/writes.js";
import { born } from "../../transaction/births.js";
import { callee } from "../checks.js";
import { CheckedIterator, iterable } from "../iterable.js";
import { membersOf, type Version, type Versions } from "./version.js";

type Place = string | undefined;

const ITERATOR_PROTOTYPE = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;

/** The helpers whose callbacks and sources are checked, which are those that a transaction made. */
const checkedHelpers = new WeakSet<object>();

const stepOf =
  (source: Source): Version =>
  (native, iterator, args) =>
    isObject(iterator) ? step(iterator, native, args[0], source) : native.call(iterator);

const resume: Version = (native, generator, args, place) => {
  if (!mayBeGenerator(generator)) return native.call(generator);
  if (!isMarked(Object.getPrototypeOf(generator) as object)) {
    refuse("resumed a generator that was not compiled for transactions, so its effects could not be undone", place);
  }
  return step(generator, native, args[0], Source.Code);
};

const helperMethods = new Map<Callable, Callable>();

/** A helper runs callbacks, so it counts as a generator that reads more than its own variables. */
const resumeHelper: Version = (native, helper, _, place) => {
  if (!isObject(helper)) return native.call(helper);
  if (!checkedHelpers.has(helper)) {
    const fix = "Make it inside the transaction, or take its values before the transaction begins.";
    refuse("advanced an iterator helper that was made outside, whose callbacks cannot be checked", place, fix);
  }
  if (!helperMethods.has(native)) {
    helperMethods.set(native, function (this: unknown): unknown {
      readsOutside();
      return native.call(this);
    });
  }
  return step(helper, helperMethods.get(native) as Callable, undefined, Source.Code);
};

const checked = (iterator: unknown, place: Place): unknown =>
  isObject(iterator) ? new CheckedIterator(iterator, place) : iterator;

/** For what may be either an iterable or a bare iterator. */
function flattenable(source: unknown, place: Place): unknown {
  return isObject(source) && !(Symbol.iterator in source) ? checked(source, place) : iterable(source, place, true);
}

function adopt(helper: unknown): unknown {
  checkedHelpers.add(helper as object);
  return born(helper);
}

const eager: Version = (native, iterator, args, place) => Reflect.apply(native, checked(iterator, place), args);
const lazy: Version = (native, iterator, args, place) => adopt(eager(native, iterator, args, place));
const create: Version = (native, receiver, args) => born(Reflect.apply(native, receiver, args));

const createOver: Version = (native, array, args, place) =>
  iterates(create(native, array, args, place) as object, Object(array) as object);

/** Array's methods also work on a typed array. */
const overArray =
  (overShared: (view: ArrayBufferView) => unknown): Version =>
  (native, receiver, args, place) =>
    isSharedView(receiver) ? overShared(receiver) : createOver(native, receiver, args, place);

export const iteratorVersions = (): Versions => ({
  ...membersOf("Array.prototype", {
    keys: createOver,
    values: overArray(sharedIterable),
    entries: overArray(sharedEntries),
    "[Symbol.iterator]": overArray(sharedIterable),
  }),
  "String.prototype[Symbol.iterator]": create,
  "Segments.prototype[Symbol.iterator]": create,
  "ArrayIterator.prototype.next": stepOf(Source.Sequence),
  "StringIterator.prototype.next": stepOf(Source.Sequence),
  "RegExpStringIterator.prototype.next": stepOf(Source.Sequence),
  "SegmentIterator.prototype.next": stepOf(Source.Sequence),
  "MapIterator.prototype.next": stepOf(Source.Map),
  "SetIterator.prototype.next": stepOf(Source.Set),
  ...membersOf("Generator.prototype", { next: resume, return: resume, throw: resume }),
  ...membersOf("IteratorHelper.prototype", { next: resumeHelper, return: resumeHelper }),
  ...membersOf("WrapForValidIterator.prototype", { next: resumeHelper, return: resumeHelper }),
  ...membersOf("Iterator", {
    from(native, receiver, [source], place) {
      // The built-in returns such an iterator itself, and each use of it is checked.
      if (isObject(source) && Object.prototype.isPrototypeOf.call(ITERATOR_PROTOTYPE, source)) return source;
      return adopt(native.call(receiver, flattenable(source, place)));
    },
    concat: (native, receiver, sources, place) =>
      adopt(native.call(receiver, ...sources.map((source) => iterable(source, place, true)))),
  }),
  ...membersOf("Iterator.prototype", {
    drop: lazy,
    filter: lazy,
    map: lazy,
    take: lazy,
    flatMap(native, iterator, [mapper], place) {
      const flatten = (...args: unknown[]): unknown => flattenable((mapper as Callable)(...args), place);
      return lazy(native, iterator, [typeof mapper === "function" ? flatten : mapper], place);
    },
    every: eager,
    find: eager,
    forEach: eager,
    reduce: eager,
    some: eager,
    toArray: (native, iterator, args, place) => born(eager(native, iterator, args, place)),
    "[Symbol.dispose]"(_, iterator, __, place) {
      callee((iterator as Iterator<unknown>).return, place)?.call(iterator);
    },
  }),
});
