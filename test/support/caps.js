import { execute } from "./project.js";

/** The shared heap reserves up to 2.7 GB of address space, and V8 reserves some more. */
const ADDRESS_SPACE_MEGABYTES = 6000;

/** Runs a program with V8's heap capped, and on Linux the address space too. Resolves as `execute` does. */
export function runCapped(project, program, { oldSpaceMegabytes, heapMegabytes, timeout }) {
  const node = [process.execPath, `--max-old-space-size=${oldSpaceMegabytes}`, `out/${program}.js`];
  const cap = `ulimit -v ${(ADDRESS_SPACE_MEGABYTES + oldSpaceMegabytes) * 1024} && exec "$@"`;
  const [command, ...args] = process.platform === "linux" ? ["sh", "-c", cap, "sh", ...node] : node;
  return execute(command, args, { cwd: project.folder, env: { TS_ATOMIC_HEAP_MB: String(heapMegabytes) }, timeout });
}
