// A user's project, with the packed package in it and the program of test/programs/hosts.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { CHECKOUT, Project } from "../support/project.js";

const FOLDER = join(CHECKOUT, "test/programs/hosts");

export const SOURCES = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [`src/${name}`, readFileSync(join(FOLDER, name), "utf8")]),
);
export const PRINTS = "ANN,BO 90 110, 0 kept, 3 added\n";

export const COMMAND = "node_modules/ts-atomic/dist/hosts/cli.js";
/** Those that vitest sets would reach the tools under test. */
export const AS_A_USER = { VITEST: undefined, NODE_ENV: undefined, FORCE_COLOR: undefined, NO_COLOR: "1" };

/** With no DOM to parse, a compilation takes half the time. */
const QUICK = { lib: ["es2023"] };

export class App extends Project {
  #children = [];

  /** It goes when the test ends. */
  constructor(files = SOURCES, options = {}) {
    super(files, { packed: true, ...options, compilerOptions: { ...QUICK, ...options.compilerOptions } });
    onTestFinished(async () => {
      await Promise.all(this.#children.map((child) => child.stop()));
      this.remove();
    });
  }

  node(args, options) {
    return super.node(args, { ...options, env: { ...AS_A_USER, ...options?.env } });
  }

  command(...args) {
    return this.node([COMMAND, ...args]);
  }

  register(...args) {
    return this.node(["--import", "ts-atomic/register", ...args]);
  }

  /** Starts Node, for something that goes on until it is stopped. */
  start(...args) {
    const child = new Child(spawn(process.execPath, args, { cwd: this.folder, env: { ...process.env, ...AS_A_USER } }));
    this.#children.push(child);
    return child;
  }
}

class Child {
  #unread = "";
  #wake;
  #hasEnded = false;

  constructor(process) {
    this.process = process;
    const hear = (text) => {
      this.#unread += text;
      this.#wake?.();
    };
    for (const stream of [process.stdout, process.stderr]) stream.setEncoding("utf8").on("data", hear);
    this.ended = once(process, "close").then(([code]) => ((this.#hasEnded = true), hear(""), code));
  }

  /** Resolves to what it has printed since the last call, up to the end of a match. */
  async until(pattern) {
    for (let match; ; await new Promise((resolve) => (this.#wake = resolve))) {
      if ((match = pattern.exec(this.#unread))) {
        const text = this.#unread.slice(0, match.index + match[0].length);
        this.#unread = this.#unread.slice(text.length);
        return text;
      }
      if (this.#hasEnded) throw new Error(`It ended before it printed ${pattern}:\n${this.#unread}`);
    }
  }

  stop() {
    this.process.kill("SIGTERM");
    return this.ended;
  }
}

export const succeeded = (stdout) => ({ status: 0, stdout, stderr: "" });

export async function expectSuccess(running) {
  const { status, stdout, stderr } = await running;
  expect(status, stdout + stderr).toBe(0);
  return stdout + stderr;
}
