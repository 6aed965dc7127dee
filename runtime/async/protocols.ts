// `for await`, `yield*` and `await using` await by themselves. They are given stand-ins that suspend the frame first,
// and compiled code reenters it after them.
import { callee } from "../calls/checks.js";
import { iterable } from "../calls/iterable.js";
import { RESTART } from "../descriptor.js";
import type { Callable } from "../marks.js";
import { doomed } from "../transaction/progress.js";
import { adopt, type Frame, leave, reenter, suspend, unwrap } from "./frames.js";

type Methods = Record<PropertyKey, unknown>;

function awaited(frame: Frame, run: () => unknown): Promise<unknown> {
  try {
    reenter(frame);
    if (doomed()) throw RESTART;
    return Promise.resolve(suspend(frame, run())).then(unwrap);
  } catch (error) {
    leave(frame);
    return Promise.reject(error);
  }
}

/** An async iterator also awaits the values of a synchronous one. */
function settled(result: unknown): Promise<unknown> {
  const { done, value } = result as IteratorResult<unknown>;
  return Promise.resolve(adopt(value)).then((value) => ({ done, value }));
}

class CarriedIterator {
  readonly #iterator: Methods;
  readonly #next: unknown;
  readonly #isAsync: boolean;

  constructor(
    private readonly frame: Frame,
    source: Methods,
    private readonly place: string,
    private readonly delegates: boolean,
  ) {
    const method = source[Symbol.asyncIterator] as Callable | undefined;
    this.#isAsync = method !== undefined && method !== null;
    const made = method
      ? callee(method, place).call(source)
      : (iterable(source, place, true) as Methods & Iterable<unknown>)[Symbol.iterator]();
    this.#iterator = made as Methods;
    this.#next = this.#iterator.next;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #step(method: unknown, args: unknown[]): Promise<unknown> {
    const step = awaited(this.frame, () => {
      if (this.#isAsync) return Reflect.apply(callee(method as Callable, this.place), this.#iterator, args);
      return settled(Reflect.apply(method as Callable, this.#iterator, args));
    });
    this.frame.hasYielded = this.delegates;
    return step;
  }

  #optional(name: string): unknown {
    const method = doomed() ? undefined : this.#iterator[name];
    return typeof method === "function" ? (...args: unknown[]) => this.#step(method, args) : method;
  }

  next(...args: unknown[]): Promise<unknown> {
    return this.#step(this.#next, args);
  }

  get return(): unknown {
    return this.#optional("return");
  }

  get throw(): unknown {
    return this.#optional("throw");
  }
}

export function asyncIterable(frame: Frame | undefined, source: unknown, place: string, delegates = false): unknown {
  return frame === undefined ? source : new CarriedIterator(frame, source as Methods, place, delegates);
}

/** What `using` or `await using` takes in place of a resource, in a block that may await as it is left. */
export function disposer(frame: Frame | undefined, resource: unknown, isAwaited: boolean, place: string): unknown {
  if (frame === undefined) return resource;
  const { dispose, asyncDispose } = Symbol as unknown as Record<string, symbol>;
  const method =
    (isAwaited ? (resource as Methods | undefined)?.[asyncDispose] : undefined) ??
    (resource as Methods | undefined)?.[dispose];
  if (resource !== null && resource !== undefined && typeof method !== "function")
    throw new TypeError("Object not disposable.");
  const checked = callee(method as Callable | undefined, place);
  if (isAwaited) return { [asyncDispose]: () => awaited(frame, () => checked?.call(resource)) };
  return {
    [dispose](): void {
      // Where `using` is compiled away, a microtask may call this, and return to the event loop.
      const wasRunning = frame.isRunning;
      try {
        reenter(frame);
        if (!doomed()) checked?.call(resource);
      } finally {
        if (!wasRunning) leave(frame);
      }
    },
  };
}
