// Goes past each limit with heaps of the sizes that users have: npm run soak:limits -- [megabytes of V8's heap]
import { runCapped } from "../../test/support/caps.js";
import { buildWithLayout } from "../../test/support/programs.js";

const oldSpaceMegabytes = Number(process.argv[2] ?? 4096);
if (!Number.isInteger(oldSpaceMegabytes) || oldSpaceMegabytes < 64) {
  console.error("Usage: npm run soak:limits -- [megabytes of V8's heap], at least 64");
  process.exit(2);
}

const project = await buildWithLayout("limits");
// Small enough that V8 can make a string which is too long for it.
const heapMegabytes = Math.min(Math.floor(oldSpaceMegabytes / 8), 500);
const caps = { oldSpaceMegabytes, heapMegabytes, timeout: 600_000 };
const { status, stdout, stderr } = await runCapped(project, "limits/beyond", caps);
project.remove();
console.log(stdout + stderr);
process.exitCode = status === 0 ? 0 : 1;
