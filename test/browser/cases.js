// What each case of test/programs/browser gives on an isolated page.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CHECKOUT } from "../support/project.js";

/** The text of each file in a folder of the checkout, by its path under `to`. */
export function filesIn(folder, to) {
  const entries = readdirSync(join(CHECKOUT, folder), { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
  const root = join(CHECKOUT, folder);
  return Object.fromEntries(paths.map((path) => [join(to, path.slice(root.length)), readFileSync(path, "utf8")]));
}

export const pageFor = (script) => `<!doctype html><script type="module" src="${script}"></script>`;

export const PROJECT = {
  ...filesIn("test/programs/browser", "src"),
  "index.html": pageFor("./src/page.ts"),
  "tsconfig.json": readFileSync(join(CHECKOUT, "samples/maze/tsconfig.json"), "utf8"),
  "vite.config.js": readFileSync(join(CHECKOUT, "samples/maze/vite.config.js"), "utf8"),
};

export async function run(page, name) {
  await page.waitForFunction(() => globalThis.cases);
  const result = await page.evaluate((name) => globalThis.cases[name](), name);
  expect(page.errors.splice(0)).toEqual([]);
  return result;
}

const like = (pattern) => expect.stringMatching(pattern);
const UNSAFE = like(/^UNSAFE_CALL: src\/alone\.ts:\d+:\d+: a transaction /);
const TERMINATED = like(/^TERMINATED: The worker for \w+ ended before it returned/);

/** These need no isolation. */
export const ALONE = {
  rollback: [[1, 2, 3], [["a", 1]], 5, [0, 0], 1, 0],
  races: ["sold", "sold out"],
  wakes: [5, true],
  blocking: [like(/^CANNOT_BLOCK: retry\(\) .* atomically\(async/), "", -1],
  proxies: { afterRollback: [1, [1, 2], [1]], meanwhile: [1, [1, 2], [1]], afterCommit: [5, [5, 2, 6], [5]] },
  builtIns: { allowed: [true, 1, "1", "é", 36, "x", "P"], refused: Array(5).fill(UNSAFE), untouched: ["", false] },
  namedProperties: ["nothing was thrown", '<p data-old="1" style="color: red;"></p>', { old: "1" }],
};

export const SPAWNING = {
  transfers: { returned: [100_000, 100_000], totals: [200], balances: [100, 100], countsAll: true },
  values: { isAccount: true, opened: 1, kept: [true, true, true] },
  waiting: [2, 4, 6],
  nested: [2000, -2001, 2001],
  errors: {
    thrown: [true, "too far", 7],
    inTimer: "RangeError: too far",
    unheard: "Error: unheard",
    result: like(/^NOT_SHAREABLE: What returnFunction returned or threw cannot go/),
    argument: like(/^NOT_SHAREABLE: An argument of spawn\(open\) cannot go/),
    closed: TERMINATED,
  },
};

/** Only Vite and webpack bundle what `new Worker` names. */
export const OWN_WORKERS = {
  ownWorker: [true, 5],
  strayWorkers: [
    { code: "BAD_CONFIG", message: like(/shareHeap\(worker\) in its parent and joinHeap\(\)/) },
    like(/loaded ts-atomic before the heap had arrived/),
    like(/Call shareHeap\(worker\), from "ts-atomic", before you post/),
  ],
};

/** Each waits for seconds, on the browser. */
export const SLOW = {
  termination: { rejections: Array(3).fill(TERMINATED), total: 0, movedSince: 0, neverBegan: true },
  killedWorker: { halfway: -1, afterwards: [10, 0] },
  blockedParent: like(/^CANNOT_BLOCK: retry\(\) has blocked the thread that spawned pay/),
  breeding: like(/^BAD_SPAWN: spawn\(breed\) would nest workers over 8 deep/),
};
