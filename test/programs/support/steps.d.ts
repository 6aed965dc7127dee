/** Runs `body`, and `interrupt` within it at that step of the runtime. Gives false if `body` has fewer steps. */
export function atStep(step: number, interrupt: () => unknown, body: () => unknown): boolean;
/** Sets the heap's clock so that it wraps at that commit from now. */
export function wrapClockAfter(commits: number): void;
