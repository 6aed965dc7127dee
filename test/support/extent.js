// How much the tests try. `npm test` makes every kind of check, and `npm run test:full` makes each in every set-up.
import { ENGINES } from "./project.js";

const { TS_ATOMIC_TESTS: extent = "" } = process.env;
if (!["", "full"].includes(extent)) throw new Error(`TS_ATOMIC_TESTS is "${extent}". Set it to full, or not at all.`);

export const quickOrFull = (quick, full) => (extent === "full" ? full : quick);

/** These in a quick run, and every engine in a full one. Tests name different ones, so that each engine has its turn. */
export const enginesOrAll = (...engines) => quickOrFull(engines, ENGINES);

/** In a quick run, every nth of the items, from an index on. */
export const everyNthOrAll = (items, n, first = 0) =>
  quickOrFull(
    items.filter((_, index) => index % n === first),
    items,
  );
