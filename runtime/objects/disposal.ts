// Letting go of a shared object before its handle is lost.
import { tx } from "../descriptor.js";
import { mark } from "../marks.js";
import { disposeHandle } from "../memory/handle-table.js";
import { deferOutput } from "../transaction/output.js";
import { lastAddressOf } from "./handles.js";
import { stubs } from "./tickets.js";

export function disposeShared(handle: object): void {
  // An attempt that restarts will need the object again.
  if (tx.depth !== 0) return deferOutput(() => disposeShared(handle));
  const stub = stubs.get(handle);
  if (stub !== undefined) disposeHandle(stub.ticket, stub);
  disposeHandle(lastAddressOf(handle), handle);
}

const disposeThis = mark(function (this: object): void {
  disposeShared(this);
});

/** Lets `using` take the instances of a class that has no method of its own for it. */
export function makeDisposable(prototype: object): void {
  const { dispose } = Symbol as { dispose?: symbol };
  if (dispose === undefined || dispose in prototype) return;
  Object.defineProperty(prototype, dispose, { value: disposeThis, writable: true, configurable: true });
}
