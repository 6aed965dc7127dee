// The share of barriers that the compiler elides in each sample, as its `explain` option reports it.
import { sourcesIn, temporaryProject } from "../programs.js";
import { printTable } from "../table.js";

const SUMMARY = /^(?:.*[\\/])?([\w-]+)[\\/][\w-]+\.ts: (\d+) of (\d+) barriers elided/gm;

export async function run() {
  const project = temporaryProject(sourcesIn("samples"), { plugin: { explain: true }, link: ["piscina"] });
  const { status, stdout } = await project.compile();
  if (status !== 0) throw new Error(`The samples did not build:\n${stdout}`);

  const samples = new Map();
  for (const [, folder, elided, barriers] of stdout.matchAll(SUMMARY)) {
    const [elidedSoFar, barriersSoFar] = samples.get(folder) ?? [0, 0];
    samples.set(folder, [elidedSoFar + Number(elided), barriersSoFar + Number(barriers)]);
  }
  samples.delete("common");
  const rows = Array.from(samples, ([sample, [elided, barriers]]) => ({
    Sample: sample,
    Barriers: barriers,
    Elided: elided,
    Share: `${Math.round((100 * elided) / barriers)}%`,
  }));
  printTable("Barriers in the source of each sample", rows);
}
