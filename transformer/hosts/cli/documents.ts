// Edits a JSON file and keeps the rest as it was saved: comments, indentation, line ends and encoding.
import { readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import {
  findNodeAtLocation,
  type JSONPath,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { Mistake } from "../mistakes.js";

const swapped = (bytes: Buffer): Buffer => Buffer.from(bytes).swap16();

/** The text keeps its byte-order mark. Latin-1 carries any other bytes through unchanged. */
function codecFor(bytes: Buffer): { text: string; encode(text: string): Buffer } {
  const mark = bytes.subarray(0, 2).toString("hex");
  if (mark === "fffe") return { text: bytes.toString("utf16le"), encode: (text) => Buffer.from(text, "utf16le") };
  if (mark === "feff")
    return { text: swapped(bytes).toString("utf16le"), encode: (text) => swapped(Buffer.from(text, "utf16le")) };
  const encoding = Buffer.from(bytes.toString()).equals(bytes) ? "utf8" : "latin1";
  return { text: bytes.toString(encoding), encode: (text) => Buffer.from(text, encoding) };
}

/** On one line, with spaces as Prettier would put them. */
export const inline = (value: unknown): string =>
  JSON.stringify(value, undefined, " ").replace(/(\[)\n *|\n *(\])|\n */g, (_, open, close) => open ?? close ?? " ");

export class Document {
  readonly #codec: ReturnType<typeof codecFor>;
  #text: string;

  constructor(readonly path: string) {
    this.#codec = codecFor(readFileSync(path));
    this.#text = this.#codec.text;
    // A config may be nothing but comments.
    if (this.#parse() === undefined) this.#text += `${/\S/.test(this.#text) ? this.#newline : ""}{}${this.#newline}`;
  }

  get #newline(): string {
    return this.#text.includes("\r\n") ? "\r\n" : "\n";
  }

  #parse(): Node | undefined {
    const errors: ParseError[] = [];
    const text = this.#text.replace(/^\uFEFF/, " ");
    const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors.length === 0) return tree;
    const line = text.slice(0, errors[0].offset).split("\n").length;
    throw this.#mistake(`line ${line} is not JSON (${printParseErrorCode(errors[0].error)})`);
  }

  #mistake(problem: string): Mistake {
    return new Mistake(`In ${relative(".", this.path)}, ${problem}. Mend that and try again. Nothing was changed.`);
  }

  find(path: JSONPath): Node | undefined {
    return findNodeAtLocation(this.#parse() as Node, path);
  }

  #splice(start: number, length: number, text: string): void {
    this.#text = this.#text.slice(0, start) + text + this.#text.slice(start + length);
  }

  #indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.#text.slice(this.#text.lastIndexOf("\n", offset) + 1))?.[0] ?? "";
  }

  /** At the front, where no comment or trailing comma of another member can be in the way. */
  prepend(path: JSONPath, type: "object" | "array", member: string): void {
    const parent = this.find(path);
    if (parent?.type !== type) throw this.#mistake(`${path.join(".") || "the whole"} should be an ${type}`);
    const [first] = parent.children ?? [];
    const inside = this.#text.slice(parent.offset + 1, first?.offset ?? parent.offset + parent.length - 1);
    const comma = first === undefined ? "" : ",";
    const lineEnd = inside.search(/\r?\n/);
    if (lineEnd < 0) {
      const space = type === "object" ? " " : "";
      return this.#splice(
        parent.offset + 1,
        0,
        `${space}${member}${comma}${inside === "" ? (comma ? " " : space) : ""}`,
      );
    }
    const indent = first === undefined ? `${this.#indentAt(parent.offset)}  ` : this.#indentAt(first.offset);
    // A comment that follows the bracket stays with it.
    const at = parent.offset + 1 + (inside.slice(0, lineEnd).includes("/*") ? 0 : lineEnd);
    this.#splice(at, 0, `${this.#newline}${indent}${member}${comma}`);
  }

  set(path: readonly string[], value: unknown): void {
    const [existing, parent, key] = [this.find([...path]), path.slice(0, -1), path[path.length - 1]];
    if (existing !== undefined) this.#splice(existing.offset, existing.length, inline(value));
    else if (this.find(parent) === undefined) this.set(parent, { [key]: value });
    else this.prepend(parent, "object", `${JSON.stringify(key)}: ${inline(value)}`);
  }

  save(): void {
    writeFileSync(this.path, this.#codec.encode(this.#text));
  }
}
