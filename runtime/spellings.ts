// The compiler replaces every use of these. One that runs has not been compiled.
import { AtomicError } from "./errors.js";

export interface TransactionOptions {
  /** Bounds the wait in `retry()`; then throws TIMEOUT. */
  timeoutMs?: number;
  /** Cancels an async transaction, waiting or not; it rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Shown in profiles and errors. Defaults to the function's name and source position. */
  name?: string;
}

export type Method = (...args: never[]) => unknown;

/** A method decorator as `experimentalDecorators` calls it. */
type LegacyDecorator = <F extends Method>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<F>,
) => TypedPropertyDescriptor<F>;

type MethodDecorator = (<F extends Method>(method: F, context: ClassMethodDecoratorContext) => F) & LegacyDecorator;

export function notCompiled(what: string): never {
  throw new AtomicError(
    "NOT_COMPILED",
    `${what} ran without the ts-atomic compiler, so nothing would be atomic. Use "ts-atomic run" or "ts-atomic build", ` +
      "or give your bundler or vitest the plugin from ts-atomic/vite, /esbuild, /rollup or /webpack. Or add " +
      '"plugins": [{ "transform": "ts-atomic/transformer", "transformProgram": true }] to the compilerOptions ' +
      "of tsconfig.json, install ts-patch, and build with tspc instead of tsc.",
  );
}

/** Annotates a function: each call of the result is a transaction. */
export function atomic<F extends Method>(fn: F, options?: TransactionOptions): F;
/** `@atomic` on a method. */
export function atomic<F extends Method>(method: F, context: ClassMethodDecoratorContext): F;
/** `@atomic` on a method, under `experimentalDecorators`. */
export function atomic<F extends Method>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<F>,
): TypedPropertyDescriptor<F>;
/** `@atomic()` on a method. */
export function atomic(options?: TransactionOptions): MethodDecorator;
export function atomic(): never {
  notCompiled("atomic");
}

/** Runs `body` now, as a transaction: `atomic { }` in standard syntax. */
export function atomically<R>(body: () => R, options?: TransactionOptions): R;
export function atomically(): never {
  notCompiled("atomically()");
}

/** `@shared class`: its instances and static fields live in the heap that all threads see. */
export function shared<C extends abstract new (...args: never[]) => object>(
  target: C,
  context?: ClassDecoratorContext,
): C;
/** For a class whose constructor is private or protected. */
export function shared(target: { prototype: object }, context?: unknown): void;
export function shared(): never {
  notCompiled("@shared");
}
