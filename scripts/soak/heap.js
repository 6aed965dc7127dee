// Longer churn than `npm test` has time for: npm run soak:heap -- [heaps of garbage for each run]
import { buildPrograms } from "../../test/support/programs.js";
import { ENGINES } from "../../test/support/project.js";

const heaps = Number(process.argv[2] ?? 500);
if (!(heaps > 0)) {
  console.error("Usage: npm run soak:heap -- [heaps of garbage for each run], a positive number");
  process.exit(2);
}

const project = await buildPrograms("reclamation", { link: ["piscina"] });
try {
  for (const megabytes of [1, 8]) {
    for (const engine of ENGINES) {
      const args = [heaps * megabytes, megabytes, "inside", "escaping", "disposed"].map(String);
      const env = { TS_ATOMIC_HEAP_MB: String(megabytes) };
      await project.run("reclamation/churn", { engine, args, env, timeout: 0 });
      console.log(`${engine}: ${heaps} heaps of ${megabytes} MB, three ways`);
    }
  }
} finally {
  project.remove();
}
