// Loads shapes.js here, and in a worker the build of it that the argument names.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import "ts-atomic";

if (isMainThread) {
  await import("./shapes.js");
  new Worker(new URL(import.meta.url), { workerData: process.argv[2] });
} else {
  await import(workerData as string).catch((error: { code: string; message: string }) =>
    console.log(error.code, error.message),
  );
}
