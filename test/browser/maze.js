import { expect } from "vitest";

/** Waits until the sample has laid some wires. */
export async function expectMazeToRun(page) {
  const figures = (id) =>
    page.$$eval(`#${id} dd:not(.bar)`, (all) => all.map((one) => +one.textContent.replace(",", "")));
  const busy = page.locator("#audit", { hasText: /^\d\d+ wires/ });
  await busy.or(page.locator("#problem:visible")).waitFor({ timeout: 90_000 });
  expect([await page.textContent("#problem"), page.errors]).toEqual(["", []]);
  expect(await page.textContent("#audit")).toMatch(/ 0 crossings$/);
  const [commits, wires] = [await figures("commits"), await figures("workers")];
  const sum = (counts) => counts.reduce((total, count) => total + count);
  expect(sum(wires)).toBeGreaterThan(9);
  // Each wire is taken, laid and collected.
  expect(sum(commits)).toBeGreaterThan(3 * sum(wires));
}
