// Keeps compilers warm from one test file to the next. Vitest's own process owns them, since its workers last for one
// file each, and lends one to each connection. Nothing outlives the run, so nothing can be out of date.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const ADDRESS = "TS_ATOMIC_TEST_COMPILERS";

/** Inlining costs V8 more than it saves in so short a life, and other threads would only take a test's core. */
const V8_FLAGS = ["--no-turbo-inlining", "--single-threaded-gc", "--min-semi-space-size=64"];

class Compiler {
  #process = fork(new URL("compiler.js", import.meta.url), {
    execArgv: V8_FLAGS,
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  #stderr = "";
  #answer;
  isBusy = false;
  hasEnded = false;

  constructor() {
    this.#process.stderr.on("data", (text) => (this.#stderr += text));
    this.#process.on("message", (result) => this.#answer(result));
    this.#process.on("error", (error) => (this.#stderr += error.stack));
    this.ended = new Promise((resolve) => this.#process.on("close", (code, signal) => resolve(code ?? signal)));
    this.ended.then((status) => {
      this.hasEnded = true;
      this.#answer?.({ status, stdout: "", stderr: this.#stderr });
    });
  }

  async build(folder, timeout) {
    this.isBusy = true;
    const timer = setTimeout(() => this.end(), timeout);
    const result = await new Promise((resolve) => {
      this.#answer = resolve;
      this.#process.send(folder);
    });
    clearTimeout(timer);
    this.isBusy = false;
    return result;
  }

  end() {
    this.hasEnded = true;
    this.#process.kill("SIGKILL");
    return this.ended;
  }
}

/** Vitest's `globalSetup`. */
export default async function setup(vitestProject) {
  const compilers = [];
  const endAll = () => Promise.all(compilers.splice(0).map((compiler) => compiler.end()));

  const server = createServer((socket) => {
    const lines = createInterface(socket);
    // A worker that has gone needs no answer.
    for (const source of [socket, lines]) source.on("error", () => {});
    lines.once("line", async (line) => {
      const { folder, timeout } = JSON.parse(line);
      let compiler = compilers.find(({ isBusy, hasEnded }) => !isBusy && !hasEnded);
      if (!compiler) compilers.push((compiler = new Compiler()));
      socket.end(JSON.stringify(await compiler.build(folder, timeout)));
    });
  });
  const home = mkdtempSync(join(tmpdir(), "ts-atomic-"));
  process.env[ADDRESS] = join(process.platform === "win32" ? "\\\\?\\pipe" : "", home, "socket");
  await once(server.listen(process.env[ADDRESS]), "listening");
  // In watch mode, dist/ may have been built again.
  vitestProject.onTestsRerun(endAll);

  return async () => {
    server.close();
    await endAll();
    rmSync(home, { recursive: true, force: true });
  };
}

/** Outside Vitest, as in the soaks and the benchmarks, there are none. */
export const hasWarmCompilers = () => ADDRESS in process.env;

/** Resolves to the `{ status, stdout, stderr }` of `tspc --pretty false` in that folder. */
export async function compileWarm(folder, timeout) {
  const socket = connect(process.env[ADDRESS]).setEncoding("utf8");
  socket.write(`${JSON.stringify({ folder, timeout })}\n`);
  return JSON.parse((await socket.toArray()).join(""));
}
