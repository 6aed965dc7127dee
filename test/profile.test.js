// What the profiler records, under each engine. profile-command.test.js has what the command makes of it.
import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { summarize } from "../build/transformer/hosts/profile/summary.js";
import { enginesOrAll, quickOrFull } from "./support/extent.js";
import { buildPrograms } from "./support/programs.js";
import { CHECKOUT, ENGINES } from "./support/project.js";

/** In the order of `Figure`. */
const COUNTS = "htm stm serial nested conflict capacity unsupported heap retry exception".split(" ");
const [WASTED, ASLEEP] = [11, 13];
const OUTSIDE = "(accesses outside blocks)";

/** So many that some have the same site. */
const CROWD = Array.from({ length: 250 }, (_, index) => `block${index}`);
const crowd = `${CROWD.map((name) => `function ${name}() { atomic { } }`).join("\n")}
export function crowd() { ${CROWD.map((name) => `${name}();`).join(" ")} }`;

let profiled, plain;

beforeAll(async () => {
  const options = (profile) => ({ plugin: { profile }, files: { "src/profile/crowd.ts": crowd } });
  profiled = await buildPrograms("profile", options(true));
  plain = await buildPrograms("profile", options(false));
});
afterAll(() => [profiled, plain].forEach((project) => project.remove()));

async function record(program, engine) {
  const folder = mkdtempSync(join(profiled.folder, "profile-"));
  const printed = await profiled.run(`profile/${program}`, { engine, env: { TS_ATOMIC_PROFILE: folder } });
  const recording = readdirSync(folder).find((name) => name.endsWith(".json"));
  const { blocks } = summarize(program, [JSON.parse(readFileSync(join(folder, recording), "utf8"))]);
  return { printed, blocks, named: (name) => blocks.find((block) => block.name === name) };
}

const countsOf = ({ figures }) =>
  Object.fromEntries(COUNTS.map((name, index) => [name, figures[index]]).filter(([, count]) => count > 0));

const conflictsOf = ({ conflicts }) =>
  conflicts.map(({ reason, data, rival, times, bytes }) =>
    [times, reason, data, bytes, rival?.name].filter(Boolean).join(" / "),
  );

function totalsOf(blocks) {
  const total = (...names) =>
    blocks
      .filter(({ name }) => name !== OUTSIDE)
      .reduce((sum, block) => names.reduce((sum, name) => sum + (countsOf(block)[name] ?? 0), sum), 0);
  return {
    commits: { htm: total("htm"), stm: total("stm"), serial: total("serial") },
    aborts: {
      conflict: total("conflict", "unsupported", "heap"),
      capacity: total("capacity"),
      retry: total("retry"),
      exception: total("exception"),
    },
  };
}

test.each(enginesOrAll("htm+norec", "lock"))(
  "each spelling is counted under its own name, under %s",
  async (engine) => {
    const [isFast, isLock] = [engine.startsWith("htm"), engine === "lock"];
    const path = isFast ? "htm" : isLock ? "serial" : "stm";
    const { blocks, named, printed } = await record("blocks", engine);
    const synchronous = ["Account.deposit", "named method", "wrapped", "block", "immediate", "bump", "one", ...CROWD];
    for (const name of synchronous) expect([name, countsOf(named(name))]).toEqual([name, { [path]: 1 }]);
    for (const name of ["Account.later", "named async", "awaiting"])
      expect([name, countsOf(named(name))]).toEqual([name, { [isLock ? "serial" : "stm"]: 1 }]);
    expect(countsOf(named("two"))).toEqual({ [path]: 2 });
    expect(countsOf(named("literal"))).toEqual({ [path]: 1, nested: 1 });
    expect(countsOf(named("throwing"))).toEqual({ exception: 1 });
    expect(countsOf(named("leaving"))).toEqual(isFast ? { stm: 1, unsupported: 1 } : { [path]: 1 });
    expect(countsOf(named("Account.withdraw"))).toEqual({ retry: isFast || isLock ? 2 : 1 });
    expect(named("Account.withdraw").figures[ASLEEP]).toBeGreaterThan(25);
    expect(countsOf(named("large")).capacity).toBe(isFast ? JSON.parse(printed).aborts.capacity : undefined);
    expect(named("large").figures[WASTED] > 0).toBe(isFast);
    expect(["Account.deposit", "literal", "block"].map((name) => named(name).place)).toEqual(
      ["9:3", "33:17", "38:3"].map((position) => `src/profile/blocks.ts:${position}`),
    );

    expect(["variable", "property", "entry"].flatMap((name) => conflictsOf(named(name)))).toEqual([
      "1 / write / variable total / async writer",
      "1 / write / ordinary Cart.size / writer",
      `1 / write / the contents of an ordinary Map / ${OUTSIDE}`,
    ]);
    expect(blocks.flatMap(({ conflicts }) => conflicts)).toHaveLength(3);
    // Every attempt takes the path that it takes without the profiler.
    if (isFast) expect(printed).toBe(await plain.run("profile/blocks", { engine }));
  },
);

test.each(enginesOrAll("htm+norec", "norec", "tl2"))(
  "each forced conflict is put down to its data and its rival, under %s",
  async (engine) => {
    const [isFast, isTl2, isLock] = [engine.startsWith("htm"), engine === "tl2", engine === "lock"];
    const { blocks, named, printed } = await record("conflicts", engine);
    const buffer = "a SharedArrayBuffer of 64 bytes";
    const far = "SharedArray in Bank.long / writer";
    const expected = {
      field: "write / Bank.second / writer",
      private: "write / Bank.#secret / writer",
      static: "write / static Bank.rate / writer",
      "lone write": `write / Bank.first / ${OUTSIDE}`,
      map: "write / SharedMap in Bank.map / writer",
      "lone method": "write / SharedMap in Bank.map / (collections outside blocks, and libraries)",
      "sorted map": "write / SharedSortedMap in Bank.sorted / writer",
      queue: "write / SharedQueue in Bank.queue / writer",
      counter: "write / SharedCounter in Bank.counter / writer",
      root: 'write / SharedSet in root("tags") / writer',
      "inner collection": "write / SharedArray in SharedMap in Bank.lists / writer",
      buffer: `write / ${buffer} / 12,15 / writer`,
      "serial rival": "write / Bank.first / serial",
      "open rival": "write / Bank.first / open",
      bystanders: "write / Bank.first / writer",
      // Its author is forgotten, and the other buffer's is not taken for it.
      "two buffers": `write / ${buffer} / 20,23`,
      "same value": `write / Bank.first / ${engine === "norec" ? "writer" : "rewriter"}`,
      "far element": isFast ? `signature / ${far}` : isTl2 && `orec / ${far}`,
      "other word": isFast && "buffers / a SharedArrayBuffer / writer",
      "serial bystander": isFast && "unlisted / serial",
      "many commits": isFast && "overrun",
      // Only software can run a nested block again by itself.
      [isFast ? "outer" : "inner"]: "write / Bank.first / changer",
    };
    const lost = Object.entries(isLock ? {} : expected).filter(([, conflict]) => conflict);
    const found = blocks.filter(({ name, conflicts }) => name !== "changer" && conflicts.length > 0);
    expect(Object.fromEntries(found.map((block) => [block.name, conflictsOf(block)]))).toEqual({
      ...Object.fromEntries(lost.map(([name, conflict]) => [name, [`1 / ${conflict}`]])),
      acrossAwait: ["1 / write / Bank.first / changer"],
    });
    expect(named("changer").delays).toContainEqual(
      expect.objectContaining({ wait: "lock", rival: expect.objectContaining({ name: "holder" }) }),
    );
    if (!isLock) expect(conflictsOf(named("changer"))).toEqual(["1 / busy / holder"]);
    if (engine === "htm+norec") expect(printed).toBe(await plain.run("profile/conflicts", { engine }));
  },
);

test.each(
  quickOrFull(
    ["htm+norec"],
    ENGINES.filter((engine) => engine !== "lock"),
  ),
)("threads that run freely under %s add up, and no rival is false", async (engine) => {
  const { blocks, printed } = await record("stress", engine);
  expect(JSON.parse(printed)).toMatchObject(totalsOf(blocks));
  const written = blocks.flatMap(({ name, conflicts }) =>
    conflicts.filter(({ reason }) => reason === "write").map(({ data, rival }) => [name, data, rival?.name ?? name]),
  );
  expect(written).toEqual(written.map(([name]) => [name, `Pair.${name}`, name]));
});

test("some of the crowd's blocks do have the same site", () => {
  const sites = [...profiled.read("out/profile/crowd.js").matchAll(/\.block\((\d+)/g)].map((match) => match[1]);
  expect([sites.length, new Set(sites).size < sites.length]).toEqual([CROWD.length, true]);
});

test("without the option, none of the profiler is loaded", () => {
  expect(plain.read("out/profile/blocks.js")).not.toMatch(/profile-abi|\.block\(/);
  const read = (name) => readFileSync(join(CHECKOUT, `dist/runtime/${name}.js`), "utf8");
  expect(["index", "abi", "core", "profile-abi"].filter((name) => /signStores|recorder\.js/.test(read(name)))).toEqual([
    "profile-abi",
  ]);
});
