// Builds workloads.c, where this machine can.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execute } from "../../test/support/project.js";
import { outputOf, temporaryProject } from "../programs.js";
import { spansFor } from "./spans.js";
import { verify } from "./verify.js";

const SOURCE = fileURLToPath(new URL("workloads.c", import.meta.url));
const FLAGS = ["-O2", "-fgnu-tm", "-pthread"];
/** Tells a gcc without transactions from a mistake in workloads.c, which must not pass for a skip. */
const PROBE = "int n; int main(void) { __transaction_atomic { n++; } }\n";

const contenderFor = (program) => async (workload, threads) => {
  const { warmUpMs, measuredMs } = spansFor(threads);
  const { rate, values, streams } = await outputOf(program, [workload, threads, warmUpMs, measuredMs]);
  verify(workload, values, streams);
  return rate;
};

/** Resolves to `{ contender, compiler }`, or to `{ skipped }` with the reason. */
export async function buildInC() {
  const version = await execute("gcc", ["-dumpfullversion", "-dumpversion"]);
  if (version.status !== 0) return { skipped: "there is no gcc on the PATH" };

  const { folder } = temporaryProject({ "probe.c": PROBE }, { installed: true });
  const gcc = (source, program) => execute("gcc", [...FLAGS, source, "-o", program], { cwd: folder });
  if ((await gcc("probe.c", "probe")).status !== 0) return { skipped: "gcc lacks -fgnu-tm or libitm" };
  const { status, stderr } = await gcc(SOURCE, "workloads");
  if (status !== 0) throw new Error(`workloads.c did not build:\n${stderr}`);
  return {
    contender: contenderFor(join(folder, "workloads")),
    compiler: `gcc ${version.stdout.trim()} ${FLAGS.join(" ")}`,
  };
}
