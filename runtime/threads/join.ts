// `ts-atomic/join`, for the entry point of a worker that the program starts by itself. It does not load the runtime.

/**
 * Calls `load` once this worker has the heap, which in a browser arrives by `shareHeap`. Messages are held until what
 * it imports has loaded. Under Node a worker has the heap from the start.
 */
export function joinHeap(load: () => Promise<unknown>): void {
  void load();
}
