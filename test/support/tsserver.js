// Talks to a real tsserver as an editor does, and keeps the editor's side of each open buffer.
import { fork } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { CHECKOUT } from "./project.js";

function locationAt(text, index) {
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  return { line: lines.length, offset: lines.at(-1).length + 1 };
}

function indexAt(text, { line, offset }) {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((match) => match.index + match[0].length)];
  return starts[line - 1] + offset - 1;
}

/** A text after some of the server's edits. */
export function edited(text, edits) {
  const spans = edits.map(({ start, end, newText }) => [indexAt(text, start), indexAt(text, end), newText]);
  for (const [start, end, newText] of spans.sort(([a], [b]) => a - b).reverse())
    text = text.slice(0, start) + newText + text.slice(end);
  return text;
}

export class Server {
  #process;
  #messages = new EventEmitter();
  #sequence = 0;
  #buffers = new Map();
  events = [];

  /** Without `typescript`, a folder, this is the checkout's server, told where the project's plugins are. */
  constructor(project, { typescript, args = [] } = {}) {
    this.project = project;
    const path = join(typescript ?? join(CHECKOUT, "node_modules/typescript"), "lib/tsserver.js");
    const plugins = typescript ? [] : ["--pluginProbeLocations", project.folder];
    const all = ["--useNodeIpc", "--disableAutomaticTypingAcquisition", ...plugins, ...args];
    this.#process = fork(path, all, { cwd: project.folder, execArgv: [], stdio: ["pipe", "ignore", "inherit", "ipc"] });
    this.pid = this.#process.pid;
    this.ended = once(this.#process, "exit");
    this.#process.on("message", (message) => {
      if (message.type === "event") this.events.push(message);
      this.#messages.emit(message.event ?? `${message.request_seq}`, message);
    });
  }

  path(file) {
    return join(this.project.folder, file).replaceAll("\\", "/");
  }

  /** Sends a command that has no response. */
  send(command, args) {
    this.#process.send({ type: "request", seq: ++this.#sequence, command, arguments: args });
  }

  async next(name) {
    const died = this.ended.then(() => Promise.reject(new Error("tsserver has ended")));
    return (await Promise.race([once(this.#messages, name), died]))[0];
  }

  async request(command, args) {
    this.send(command, args);
    const { success, message, body } = await this.next(`${this.#sequence}`);
    if (!success && message !== "No content available.") throw new Error(`${command}: ${message}`);
    return body;
  }

  text(file) {
    return this.#buffers.get(file) ?? this.project.read(file);
  }

  async open(file, text = this.project.read(file)) {
    this.#buffers.set(file, text);
    await this.request("updateOpen", { openFiles: [{ file: this.path(file), fileContent: text }] });
  }

  async close(file) {
    this.#buffers.delete(file);
    await this.request("updateOpen", { closedFiles: [this.path(file)] });
  }

  /** Types over the first occurrence of a fragment. */
  async type(file, fragment, newText) {
    const textChanges = [{ ...this.span(file, fragment), newText }];
    this.#buffers.set(file, edited(this.text(file), textChanges));
    await this.request("updateOpen", { changedFiles: [{ fileName: this.path(file), textChanges }] });
  }

  span(file, fragment) {
    const text = this.text(file);
    const index = text.indexOf(fragment);
    if (index < 0) throw new Error(`${file} has no ${fragment}`);
    return { start: locationAt(text, index), end: locationAt(text, index + fragment.length) };
  }

  /** The place of the `|` in a fragment, as a request gives it. */
  at(file, marked) {
    const text = this.text(file);
    const start = indexAt(text, this.span(file, marked.replace("|", "")).start);
    return { file: this.path(file), ...locationAt(text, start + marked.indexOf("|")) };
  }

  selection(file, fragment) {
    const { start, end } = this.span(file, fragment);
    const [startLine, startOffset, endLine, endOffset] = [start.line, start.offset, end.line, end.offset];
    return { file: this.path(file), startLine, startOffset, endLine, endOffset };
  }

  quote(file, { start, end }) {
    const text = this.text(file);
    return text.slice(indexAt(text, start), indexAt(text, end));
  }

  /** All that an editor would underline or grey out, each with the text that it is under. */
  async diagnostics(file) {
    const first = this.events.length;
    this.send("geterr", { files: [this.path(file)], delay: 0 });
    const sent = this.#sequence;
    while (!this.events.some(({ event, body }) => event === "requestCompleted" && body.request_seq === sent))
      await this.next("requestCompleted");
    const found = this.events.slice(first).filter(({ event }) => /^(syntax|semantic|suggestion)Diag$/.test(event));
    if (found.length !== 3) throw new Error(`The server did not finish checking ${file}`);
    return found.flatMap(({ body }) => body.diagnostics).map((one) => ({ ...one, under: this.quote(file, one) }));
  }

  /** The text of a file after the changes of a fix or a refactoring. */
  after(file, changes, before = this.text(file)) {
    const own = changes.filter(({ fileName }) => fileName === this.path(file));
    return edited(
      before,
      own.flatMap(({ textChanges }) => textChanges),
    );
  }

  async stop() {
    this.#process.kill("SIGKILL");
    await this.ended;
  }
}
