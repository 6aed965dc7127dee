/** How many threads are in the wait of `retry`, and have not been told to wake. */
export function sleepers(): number;
/** How often any thread has begun that wait. */
export function sleeps(): number;
export function untilAsleep(count?: number): void;
/** No sleeper gets to act until `body` ends, or has to wait for one. */
export function aheadOfSleepers<R>(body: () => R): R;
/** Counts the runs of a body, in any thread, whether or not they commit. */
export const tally: { run: () => void };
export function runs(): number;
