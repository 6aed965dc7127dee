// Builds the samples where they stand, as `npm start` does, and runs them.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { enginesOrAll, everyNthOrAll, quickOrFull } from "./support/extent.js";
import { CHECKOUT, compile, ENGINES, execute } from "./support/project.js";

const node = (args, env) => execute(process.execPath, args, { cwd: CHECKOUT, env });
const STAMP = ["bayes", "genome", "intruder", "kmeans", "labyrinth", "ssca2", "vacation", "yada"];
const start = (sample, args = [], env) => node([join("samples/build", sample, "main.js"), ...args], env);

async function output(...args) {
  const { status, stdout, stderr } = await start(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

function commitsIn(stdout, engine) {
  const [, name, ...counts] = /commits under (\S+): (\S+) fast, (\S+) software, (\S+) serial/.exec(stdout);
  expect(name).toBe(engine);
  return counts.reduce((sum, count) => sum + Number(count.replaceAll(",", "")), 0);
}

beforeAll(async () => {
  expect(await compile(join(CHECKOUT, "samples"))).toMatchObject({ status: 0, stdout: "" });
});

const under = (engine) => ({ TS_ATOMIC_ENGINE: engine });
/** In a quick run, the engines take turns. */
const withEngines = (samples) =>
  samples.flatMap((sample, index) => enginesOrAll(ENGINES[index % ENGINES.length]).map((engine) => [sample, engine]));

test.each(enginesOrAll("htm+norec"))("the bank keeps its total at every audit under %s", async (engine) => {
  const stdout = await output("bank", ["50000"], under(engine));
  const [withAtomic, without] = stdout.split("without atomic");
  expect(withAtomic).toContain("total: $1,000,000 before, $1,000,000 after: kept");
  expect(withAtomic).toMatch(/wrong total: 0 of [1-9]/);
  expect(commitsIn(withAtomic, engine)).toBeGreaterThan(100_000);
  // What a race does to the total is up to the scheduler.
  expect(without).toContain("total: $1,000,000 before");
});

test.each(withEngines(["linked-set", "red-black-tree"]))(
  "the %s keeps its invariants under %s",
  async (sample, engine) => {
    const stdout = await output(sample, ["20000"], under(engine));
    expect(stdout).toMatch(/it holds exactly the [1-9][\d,]+ keys/);
    expect(stdout).toContain("invariants hold");
    expect(commitsIn(stdout, engine)).toBeGreaterThan(40_000);
  },
);

test.each(withEngines(STAMP))("STAMP's %s verifies its answer under %s", async (application, engine) => {
  const stdout = await output("stamp", [application, "test"], under(engine));
  expect(stdout).toMatch(/on 2 threads\n {2}verified: .+\n/);
  expect(commitsIn(stdout, engine)).toBeGreaterThan(40);
});

describe.each(quickOrFull(["htm+norec"], ["htm+norec", "tl2"]))("waiting under %s", (engine) => {
  const env = under(engine);

  test("the philosophers all eat", async () => {
    const stdout = await output("philosophers", ["5000"], env);
    expect(stdout).toMatch(/^5 philosophers ate 5,000 meals each\n {2}no fork was ever in two hands/);
  });

  test("the pipeline delivers both queues in order, and times out", async () => {
    const stdout = await output("pipeline", ["500"], env);
    expect(stdout).toMatch(/^500 urgent and 500 routine jobs arrived, each kind in order\n {2}timeouts.*: [1-9]/);
  });

  test("restarts read a line again, and write it once", async () => {
    const stdout = await output("file-io", ["200"], env);
    expect(Number(/^200 lines took (\S+) reads/.exec(stdout)[1].replaceAll(",", ""))).toBeGreaterThan(200);
    expect(stdout).toContain("each line once, and in order");
  });
});

test("two workers count the words of real files", async () => {
  const stdout = await output("word-count", ["docs", "runtime", "LICENSE"]);
  expect(stdout).toMatch(/^\d+,\d{3} words in \d{2,} files, [\d,]+ different\n +[\d,]+ the\n/);
  expect(stdout).toContain("one thread with an ordinary Map counts the same");
});

test("a piscina pool shares one cache", async () => {
  const stdout = await output("lru-cache", ["2000"]);
  expect(stdout).toMatch(/^2,000 requests: 1,\d{3} hits, \d{3} misses\n {2}the cache holds 100 of at most 100\n/);
  expect(stdout).toContain("every answer is right, and the list and the map agree");
});

test("a checkout that fails halfway leaves nothing behind", async () => {
  expect((await output("checkout")).trimEnd().split("\n")).toEqual([
    "Too little credit, without atomic",
    "  failed: the customer is $13 short",
    "  shop: 4 kettle on the shelves; orders: 1",
    "  customer: credit -13, coupon 0, 0 in the cart",
    "  the objects have changed",
    "",
    "Too little credit, with atomic",
    "  failed: the customer is $13 short",
    "  shop: 2 tea, 5 kettle on the shelves; orders: 0",
    "  customer: credit 20, coupon 5, 2 in the cart",
    "  every object is exactly as it was",
    "",
    "Enough credit, with atomic",
    "  succeeded",
    "  shop: 4 kettle on the shelves; orders: 1",
    "  customer: credit 17, coupon 0, 0 in the cart",
    "  the objects have changed",
  ]);
});

test("the booking server sells each seat once, and oversells without atomic", async () => {
  const [withAtomic, without] = (await output("booking")).split("\n");
  expect(withAtomic).toBe("with atomic: 50 tickets for 50 seats; $2800 paid, $2800 taken");
  expect(Number(/^without atomic: (\d+) tickets for 50 seats/.exec(without)[1])).toBeGreaterThan(50);
});

test("the check-then-act test finds the overdraft, and passes the fix", async () => {
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--root", "samples/check-then-act", "--testTimeout=60000"];
  const { status, stdout } = await node(vitest, { NO_COLOR: "1" });
  expect(status).toBe(0);
  expect(stdout).toMatch(/expected -60 to be 20[^]*account.ts:10:3 +atomic { if \(account.balance < amount\)/);
});

test("a size that is no number is refused", async () => {
  const { status, stderr } = await start("bank", ["many"]);
  expect(status).toBe(1);
  expect(stderr).toContain('Expected a number of operations, such as 1000000, but got "many"');
});

test("STAMP names the flags and inputs that it has when it is given another", async () => {
  const { status, stderr } = await start("stamp", ["vacation", "low", "-z3"]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^Cannot understand "-z3"\.\nUsage.*-n<number>.*high\+\+/s);
});

test.each(everyNthOrAll(STAMP, 4, 3))("STAMP's %s shows progress on a long run", async (application) => {
  const hurriedClock = "data:text/javascript,let now = 0; performance.now = () => (now += 3000);";
  const main = ["samples/build/stamp/main.js", application, "--threads=1"];
  const { status, stderr } = await node(["--import", hurriedClock, ...main]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/^( {2}\w.*\d.*\n| {2}\d.*\n)+$/) });
});
