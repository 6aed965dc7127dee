// The versions of TypeScript that `tspc` and the editor support, each installed by npm as a user's would be. An alias
// among the checkout's own dependencies would take over its `tsc` command.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execute } from "../support/project.js";
import { manifest } from "../support/tarball.js";

export const VERSIONS = { 5.9: "5.9.3", 6: manifest.devDependencies.typescript };

/** `-b --watch` says that it is watching just before it starts to. This holds its output back until it has. */
const LATE_OUTPUT = `data:text/javascript,
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = (text) => void setImmediate(write, text);`;

export class Toolchain {
  folder = realpathSync(mkdtempSync(join(tmpdir(), "ts-atomic-")));

  async install(typescript, others = {}) {
    const dependencies = { typescript, "ts-patch": manifest.devDependencies["ts-patch"], ...others };
    writeFileSync(join(this.folder, "package.json"), JSON.stringify({ dependencies }));
    const args = ["install", "--prefer-offline", "--no-audit", "--no-fund"];
    const { status, stderr } = await execute("npm", args, { cwd: this.folder, timeout: 200_000 });
    if (status !== 0) throw new Error(`npm could not install TypeScript ${typescript}:\n${stderr}`);
  }

  path(name) {
    return join(this.folder, "node_modules", name);
  }

  tspc({ folder }, ...args) {
    const command = [this.path("ts-patch/bin/tspc.js"), ...args, "--pretty", "false"];
    return execute(process.execPath, command, { cwd: folder, timeout: 500_000 });
  }

  tsc({ folder }, ...args) {
    return execute(process.execPath, [this.path("typescript/bin/tsc"), ...args, "--pretty", "false"], { cwd: folder });
  }

  async build(project, ...args) {
    const { status, stdout, stderr } = await this.tspc(project, ...args);
    if (status !== 0) throw new Error(`The build ended with ${status}:\n${stdout}${stderr}`);
    return project;
  }

  /** `next()` resolves to what the next build prints. */
  watch({ folder }, ...args) {
    const command = [
      this.path("ts-patch/bin/tspc.js"),
      ...args,
      "--watch",
      "--preserveWatchOutput",
      "--pretty",
      "false",
    ];
    const child = spawn(process.execPath, ["--import", LATE_OUTPUT, ...command], {
      cwd: folder,
      stdio: ["ignore", "pipe", "inherit"],
    });
    const ended = once(child, "exit");
    const chunks = child.stdout.setEncoding("utf8")[Symbol.asyncIterator]();
    let printed = "";
    return {
      async next() {
        const END = "Watching for file changes.";
        while (!printed.includes(END)) {
          const { done, value } = await chunks.next();
          if (done) throw new Error(`The watcher has ended:\n${printed}`);
          printed += value;
        }
        const report = printed.slice(0, printed.indexOf(END));
        printed = printed.slice(report.length + END.length);
        return report;
      },
      stop: () => (child.kill("SIGKILL"), ended),
    };
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
