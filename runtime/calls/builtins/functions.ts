// The built-ins that call whatever they are given.
import { isSharedView, privateCopy } from "../../buffers/index.js";
import type { Callable } from "../../marks.js";
import { bindNatively, callee, constructible } from "../checks.js";
import type { Versions } from "./version.js";

const listOf = (list: unknown): unknown => (isSharedView(list) ? privateCopy(list) : list);

export const functionVersions = (): Versions => ({
  "Function.prototype.call": (native, fn, args, place) => Reflect.apply(native, callee(fn, place), args),
  "Function.prototype.apply": (native, fn, [receiver, list], place) =>
    native.call(callee(fn, place), receiver, listOf(list)),
  "Function.prototype.bind": (_, fn, args) => bindNatively(fn as Callable, args),
  "Reflect.apply": (native, _, [fn, receiver, list]) => native(fn, receiver, listOf(list)),
  "Reflect.construct": (native, _, [constructor, list, ...newTarget], place) =>
    native(constructible(constructor, place), listOf(list), ...newTarget),
});
