// Puts rendered results in docs/.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const PAGE = new URL("../docs/performance.md", import.meta.url);
const PLOTS = new URL("../docs/plots/", import.meta.url);

/** The page with `markdown` between the section's markers, if it has them. */
export function withSection(page, name, markdown) {
  const opening = `<!-- bench: ${name} -->`;
  const start = page.indexOf(opening);
  if (start < 0) return page;
  const [next] = /<!-- \/?bench\b.*?-->/.exec(page.slice(start + opening.length)) ?? [];
  if (next !== "<!-- /bench -->") throw new Error(`${opening} is not closed by <!-- /bench -->`);
  return `${page.slice(0, start)}${opening}\n\n${markdown}\n\n${page.slice(page.indexOf(next, start))}`;
}

export function publish(name, { markdown, svg }) {
  writeFileSync(PAGE, withSection(readFileSync(PAGE, "utf8"), name, markdown));
  if (svg === undefined) return;
  mkdirSync(PLOTS, { recursive: true });
  writeFileSync(new URL(`${name}.svg`, PLOTS), svg);
}
