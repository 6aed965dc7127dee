import { notCompiled } from "../spellings.js";

/**
 * `@atomic` for a method that never throws once it has written. Inside a transaction it has nothing of its own to
 * roll back, so it joins that transaction instead of opening a nested scope.
 */
export function joining<F>(method: F, context: DecoratorContext): F;
export function joining(): never {
  notCompiled("@joining");
}
