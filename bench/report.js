// Turns a section's saved result into Markdown and SVG.
import { draw } from "./charts.js";
import { loadSection } from "./sections.js";

const sample = (rounds, range) => (rounds === 1 ? "One trial each" : `Medians of ${rounds} trials, ${range}`);
const hardware = ({ cpu, cores }) => `${cores} ${cores === 1 ? "core" : "cores"} of ${cpu}`;

/** Resolves to `{ markdown, svg }`, with no `svg` for a section that has no chart. */
export async function render(name, { data, rounds, engine, node, machine, date }) {
  const { report, chart } = await loadSection(name);
  const footnote =
    `${sample(rounds, "± half their range")}. The engine is \`${engine}\` where none is named.\n` +
    `Node ${node} on ${machine.system}, ${hardware(machine)}, ${date.slice(0, 10)}.`;
  return {
    markdown: [...report(data), footnote].join("\n\n"),
    svg: chart && draw(chart(data), `${sample(rounds, "with their range")}. Node ${node}, ${hardware(machine)}.`),
  };
}
