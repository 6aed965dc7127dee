// The barriers that the compiler elides in each sample, as its `explain` option reports them.
import { sourcesIn, temporaryProject } from "../programs.js";

const SUMMARY = /^(?:.*[\\/])?([\w-]+)[\\/][\w-]+\.ts: (\d+) of (\d+) barriers elided/gm;
const SCAFFOLDING = ["common", "stamp", "harness"];

export async function countBarriers() {
  const project = temporaryProject(sourcesIn("samples"), { plugin: { explain: true }, link: ["piscina"] });
  const { status, stdout } = await project.compile();
  if (status !== 0) throw new Error(`The samples did not build:\n${stdout}`);

  const samples = {};
  for (const [, sample, elided, barriers] of stdout.matchAll(SUMMARY)) {
    if (SCAFFOLDING.includes(sample)) continue;
    samples[sample] ??= { sample, barriers: 0, elided: 0 };
    samples[sample].barriers += Number(barriers);
    samples[sample].elided += Number(elided);
  }
  return Object.values(samples);
}
