// Workers in a row, in one process: npm run soak:workers -- [workers] [engine]
import { buildWithLayout } from "../../test/support/programs.js";
import { ENGINES } from "../../test/support/project.js";
import { kilobytes, megabytes, runBatches } from "./batches.js";

const [workers, engine] = [Number(process.argv[2] ?? 10_000), process.argv[3] ?? ENGINES[0]];
if (!Number.isInteger(workers) || workers < 1 || !ENGINES.includes(engine)) {
  console.error(`Usage: npm run soak:workers -- [workers] [${ENGINES.join(" | ")}]`);
  process.exit(2);
}

const project = await buildWithLayout("faults", { link: ["piscina"] });
const since = performance.now();
try {
  await runBatches(project, "faults/row", { engine, args: [workers] }, ({ workers: done, slots, bytes, rss }) => {
    console.log(
      `${done} of ${workers} workers in ${Math.round((performance.now() - since) / 1000)} s: at most ${slots} slots, ` +
        `${kilobytes(bytes)} alive in the heap, ${megabytes(rss)} resident`,
    );
  });
} finally {
  project.remove();
}
