// What a cache line costs to pass between two cores, which bounds every figure for two threads.
import { trial } from "../programs.js";
import { median } from "../statistics.js";
import { figure, table } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);

export const measure = async ({ rounds }) => (await inTurns(["ns"], () => trial(TRIAL, []), rounds)).ns;

export function report(ns) {
  const [Least, Median, Greatest] = [Math.min(...ns), median(ns), Math.max(...ns)].map(figure);
  return [table("Nanoseconds until one thread sees another's store", [{ Least, Median, Greatest }])];
}
