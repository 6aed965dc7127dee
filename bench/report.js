// Turns a section's saved result into Markdown and SVG.
import { loadSection } from "./sections.js";

function footnote({ rounds, engine, node, machine: { cpu, cores, system }, date }) {
  const trials = rounds === 1 ? "One trial each" : `Medians of ${rounds} trials, ± half their range`;
  const where = `Node ${node}, ${system}, ${cores} ${cores === 1 ? "core" : "cores"} of ${cpu}`;
  return `${trials}. \`${engine}\` unless another engine is named. ${where}, ${date.slice(0, 10)}.`;
}

export async function markdownOf(name, result) {
  const { report } = await loadSection(name);
  return [...report(result.data), footnote(result)].join("\n\n");
}
