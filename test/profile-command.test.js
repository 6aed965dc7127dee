// `ts-atomic run --profile`, from the packed package.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { afterAll, beforeAll, expect, test } from "vitest";
import { formatReport } from "../build/transformer/hosts/profile/report.js";
import { summarize } from "../build/transformer/hosts/profile/summary.js";
import { formatTable } from "../build/transformer/hosts/profile/table.js";
import { quickOrFull } from "./support/extent.js";
import { CHECKOUT, Project } from "./support/project.js";

const RUN = ["node_modules/ts-atomic/dist/hosts/cli.js", "run"];
const HOSTILE = `</code><script>alert("1")</script><img src='x'>&amp;\x1b[2J\x1b]0;title\x07\u202e\n`;
const SHOWN = `</code><script>alert("1")</script><img src='x'>&amp;\\u001b[2J\\u001b]0;title\\u0007\\u202e\\u000a`;
/** The row of a block with three commits on the fast path. */
const THREE = /^ +3 +- +- .* bump {2}src\/main\.ts:17:31$/m;

let project, first;

beforeAll(async () => {
  const source = readFileSync(join(CHECKOUT, "test/programs/profile/endings.ts"), "utf8");
  project = new Project({ "src/main.ts": source }, { packed: true });
  // The others then find it compiled.
  first = await project.node([...RUN, "--profile", "src/main.ts", "exit"]);
});
afterAll(() => project.remove());

const run = (ending, ...args) => project.node([...RUN, "--report", `${ending}.html`, "src/main.ts", ending, ...args]);

async function interrupt(ending) {
  const args = [...RUN, "--report", `${ending}.html`, "src/main.ts", ending];
  const child = spawn(process.execPath, args, { cwd: project.folder, timeout: 60_000 });
  const [stderr, closed] = [child.stderr.toArray(), once(child, "close")];
  await once(child.stdout, "data");
  child.kill("SIGINT");
  return { status: (await closed)[0], stderr: (await stderr).join("") };
}

test("the table follows the program's own output, and the exit code is the program's", () => {
  expect(first).toMatchObject({ status: 7, stdout: "", stderr: expect.stringMatching(THREE) });
  expect(first.stderr).toMatch(/^last words\n\nProfile of src\/main\.ts exit: /);
  expect(first.stderr).toContain(join(project.folder, "ts-atomic-profile.html"));
  const { document } = parseHTML(project.read("ts-atomic-profile.html"));
  const rows = [...document.querySelectorAll("#blocks tbody tr")].map(({ children }) => [...children].slice(0, 2));
  expect(rows.map((cells) => cells.map((cell) => cell.textContent))).toContainEqual(["bump src/main.ts:17:31", "3"]);
});

const RARER_ENDINGS = [
  ["a signal to itself", "signal", run, 143],
  ["a wait that nothing can end", "stuck", run, 13],
  ["Ctrl-C on a server that takes its time to stop", "graceful", interrupt, 0],
];

test.concurrent.for([
  ["an uncaught error", "throw", run, 1],
  ["a worker's termination", "terminate", run, 0],
  ["Ctrl-C on a server", "serve", interrupt, 130],
  ["Ctrl-C on a main thread that is blocked", "blocked", interrupt, 130],
  ...quickOrFull([], RARER_ENDINGS),
])("the profile survives %s", async ([, ending, end, status], { expect }) => {
  expect(await end(ending)).toMatchObject({ status, stderr: expect.stringMatching(THREE) });
  expect(project.read(`${ending}.html`)).toContain("src/main.ts:17:31");
});

test("a report that could not be written, or would overwrite a source, is refused before the program runs", async () => {
  for (const [report, message] of [
    ["src/main.ts", /ends in \.html/],
    ["missing/report.html", /no folder missing/],
  ]) {
    const { status, stderr } = await project.node([...RUN, "--report", report, "src/main.ts", "exit"]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  }
  expect(existsSync(join(project.folder, "missing"))).toBe(false);
});

function expectOnlyText(page) {
  const { document } = parseHTML(page);
  expect(document.querySelectorAll("script, img, link, [src], [href]")).toHaveLength(0);
  expect(page).not.toMatch(/url\(|@import|[^\P{Cc}\n]|\u202e/u);
  return document;
}

test("a name with markup, quotes and terminal escapes stays text", async () => {
  const env = { FORCE_COLOR: "1" };
  const { stderr } = await project.node([...RUN, "--report", "names.html", "src/main.ts", "exit", HOSTILE], { env });
  expect(stderr).toContain(`${SHOWN}  src/main.ts`);
  expect(stderr.replaceAll(/\p{Cc}\[(1|2|22)m/gu, "")).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(expectOnlyText(project.read("names.html")).querySelector("#blocks").textContent).toContain(SHOWN);
});

test("both formats lead with the costliest cause, whose data, rival and place stay text too", () => {
  const [victim, rival] = ["victim", "rival"].map((name) => ({ name: name + HOSTILE, place: HOSTILE }));
  const row = (subject, figures) => ({ subject, figures: Object.assign(Array(14).fill(0), figures) });
  const conflict = { block: victim, reason: "write", data: `data${HOSTILE}`, rival };
  const rows = [
    row({ block: rival }, { 0: 5, 10: 300, 12: 100 }),
    row({ block: rival, wait: "lock" }, { 1: 100 }),
    ...[1, 2].flatMap(() => [row({ block: victim }, { 0: 1, 4: 2, 10: 150, 11: 150 }), row(conflict, [2, 150])]),
  ];
  const summary = summarize(HOSTILE, [{ engine: "tl2", elapsedMs: 500, rows }]);
  const headline = `victim${SHOWN} at ${SHOWN} loses 300 ms to conflicts on data${SHOWN}, written by rival${SHOWN} at ${SHOWN}.`;
  expect(formatTable(summary).split("\n").slice(2, 4)).toEqual([
    `\x1b[1m${headline}\x1b[22m`,
    expect.stringContaining("40% of the 1.00 s in transactions was lost"),
  ]);
  expect(expectOnlyText(formatReport(summary)).querySelector("h1").textContent).toBe(headline);
});
