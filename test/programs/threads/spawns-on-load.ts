import { spawn } from "ts-atomic";

export function work(): void {}

await spawn(work);
