/** In milliseconds. Taken as the profiler loads, since a program may fake its timers later. */
export const now: () => number = performance.now.bind(performance);
