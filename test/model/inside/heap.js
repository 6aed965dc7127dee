// Stands for runtime/memory/heap.ts. Each access through these views goes to the simulated machine.
import { machine } from "machine";

export const { buffer, words, cells, reservedMegabytes, objectsEnd } = machine;
