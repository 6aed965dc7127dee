// The reporting half of the benchmarks. Nothing here is timed.
import { isDeepStrictEqual } from "node:util";
import { DOMParser } from "linkedom";
import { afterEach, describe, expect, test, vi } from "vitest";
import { withSection } from "../bench/docs.js";
import { parseOptions } from "../bench/options.js";
import { render } from "../bench/report.js";
import { APPLICATIONS } from "../bench/stamp/inputs.js";
import { buildInC } from "../bench/threads/gcc.js";

const machine = { cpu: "Abacus", cores: 2, system: "linux x64" };
const rendered = (name, data) =>
  render(name, { data, rounds: 3, engine: "tl2", node: "20.0.0", machine, date: "2020-01-02T03:04:05Z" });

function expectRow({ markdown }, cells) {
  const rows = markdown.split("\n").map((line) => line.split(/\s*\|\s*/).slice(1, -1));
  expect(
    rows.some((row) => isDeepStrictEqual(row, cells)),
    markdown,
  ).toBe(true);
}

function textsIn({ svg }) {
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  expect(picture.getAttribute("xmlns")).toBe("http://www.w3.org/2000/svg");
  expect(svg).not.toContain("NaN");
  return Array.from(picture.querySelectorAll("text"), (text) => text.textContent);
}

const bank = (rates) => ({ workload: "bank", threads: 2, rates: { atomic: [11e6, 9e6, 10e6], ...rates } });

afterEach(() => vi.unstubAllEnvs());

describe("a report", () => {
  test("has medians, their spread, verdicts and a plot", async () => {
    const rows = [bank({ mutex: [9e6, 9e6, 9e6], c: [5e6, 4e6, 8e6] })];
    const report = await rendered("threads", { c: { compiler: "gcc" }, rows });
    const verdicts = ["1.11x, at least 1.2x: MISSED", "2.00x, ahead: met"];
    expectRow(report, ["bank", "2", "10.0 ±10%", "9.00 ±0%", "5.00 ±40%", ...verdicts]);
    expect(report.markdown).toMatch(/Medians of 3 trials.*`tl2`.*2 cores of Abacus, 2020-01-02/s);
    expect(textsIn(report)).toEqual(expect.arrayContaining(["bank, 2 threads", "ts-atomic", "1.11x", "0.56x"]));
  });

  test("says that C was skipped where there is no gcc", async () => {
    vi.stubEnv("PATH", "");
    const report = await rendered("threads", { c: await buildInC(), rows: [bank({ mutex: [5e6] })] });
    expect(report.markdown).toContain("The C baseline was SKIPPED: there is no gcc on the PATH.");
    expectRow(report, ["bank", "2", "10.0 ±10%", "5.00", "skipped", "2.00x, at least 1.2x: met", "skipped"]);
    expect(textsIn(report)).not.toContain("C, libitm");
  });

  test("counts a STAMP application with two inputs once, and judges only all eight", async () => {
    const run = (application, input, one) => ({ application, input, ms: { sequential: [1], one: [one], two: [2] } });
    const [first, ...others] = APPLICATIONS;
    const twice = [run(first, "bench-high", 1024), run(first, "bench-low", 64)];
    const all = await rendered("stamp", [...twice, ...others.map((name) => run(name, "bench", 1))]);
    expectRow(all, ["Slowdown on one thread, geometric mean", "2.00x", "at most 2x: met"]);
    expectRow(all, ["Faster on two threads than on one", "1 of 8", "at least 6: MISSED"]);
    expectRow(await rendered("stamp", twice), [
      "Faster on two threads than on one",
      "1 of 1",
      "at least 6: needs all eight",
    ]);
  });

  test("shows growth that is not linear", async () => {
    const ns = [{ 1000: 2, 10_000: 20, 100_000: 200, 1_000_000: 2000 }];
    const report = await rendered("scaling", [{ store: "SharedArray", sweep: "read", engine: "norec", ns }]);
    expectRow(report, ["SharedArray", "reads", "norec", "2.00", "20.0", "200", "2,000", "1000x, at most 3x: MISSED"]);
    expect(textsIn(report)).toEqual(expect.arrayContaining(["SharedArray", "● norec"]));
  });
});

describe("the docs page", () => {
  const page = "a\n<!-- bench: stamp-engines -->\nb\n<!-- /bench -->\n<!-- bench: stamp -->\nc\n<!-- /bench -->\nd\n";

  test("changes only between the section's markers", () => {
    expect(withSection(page, "stamp", "new")).toBe(page.replace("\nc\n", "\n\nnew\n\n"));
    expect(withSection(page, "threads", "new")).toBe(page);
  });

  test("loses no text to a marker that is left open", () => {
    expect(() => withSection(`<!-- bench: heap -->\n${page}`, "heap", "new")).toThrow("is not closed");
  });
});

test.each([["nothing"], ["--rounds=0"], ["--stamp=nothing"], ["--nothing"]])("the command refuses %s", (word) => {
  expect(() => parseOptions([word])).toThrow(/nothing|whole number/);
});
