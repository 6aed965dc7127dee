/** Declared at the top level, where both threads meet it. Calling the result readies the rival, which then waits. */
export function action<A extends unknown[]>(body: (...args: A) => unknown): (...args: A) => void;
/** Lets the rival run until it suspends or ends. Gives false if this thread's transaction holds it up instead. */
export function resume(): boolean;
/** In the rival: waits for the next `resume`. */
export function suspend(): void;
/** Lets the rival run to its end, and gives its result. */
export function finish(): unknown;
export function serve(): void;
/** Passes a function off as instrumented code, so that a transaction calls it with no validation and no fallback. */
export function disguise<F>(fn: F): F;
export function keep(event: unknown): void;
/** What this thread has kept since the last call. */
export function takeNotes(): unknown[];
