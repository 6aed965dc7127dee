// The plugin for Prettier, which then lays a block out as it does a plain one, with the keyword in front.
import type { Parser, Printer } from "prettier";
import { parsers as babel } from "prettier/plugins/babel";
import * as estreePlugin from "prettier/plugins/estree";
import { parsers as typescript } from "prettier/plugins/typescript";
import type TypeScript from "typescript";
import { labelBlocks } from "../syntax/blocks.js";
import { KEYWORD, MAY_HAVE_BLOCK } from "../syntax/labels.js";
import { labelledBlocksIn, type Node } from "./estree.js";
import { useTypeScript } from "./typescript.js";

const { estree } = (estreePlugin as unknown as { printers: { estree: Printer<Node> } }).printers;

const ownKeys = (node: Node): string[] => estree.getVisitorKeys?.(node, new Set()) ?? [];

/** The installed TypeScript may be one that has no parser to call. This one is loaded for the first block. */
let loading: Promise<void> | undefined;
const loadTypeScript = (): Promise<void> =>
  (loading ??= import("ts-morph").then(({ ts }) => useTypeScript(ts as unknown as typeof TypeScript)));

const blocks = new WeakSet<Node>();

const print: Printer<Node>["print"] = (path, ...rest) => {
  const printed = estree.print(path, ...rest);
  return blocks.has(path.node) ? [`${KEYWORD} `, printed] : printed;
};

function withBlocks(parser: Parser<Node>): Parser<Node> {
  return {
    ...parser,
    async parse(source, options) {
      if (source.search(MAY_HAVE_BLOCK) < 0) return parser.parse(source, options);
      await loadTypeScript();
      // Code in Markdown, or from a pipe, has no extension to tell whether it may have JSX.
      const isNamed = /\.[cm]?[jt]sx?$/i.test(options.filepath ?? "");
      const names = isNamed ? [options.filepath] : ["source.tsx", "source.ts"];
      let failure: unknown;
      for (const name of names) {
        try {
          const tree = await parser.parse(labelBlocks(name, source)?.text ?? source, options);
          for (const statement of labelledBlocksIn(tree, ownKeys)) {
            // The block takes the place of the statement, and so begins at the keyword, by either parser's account.
            const { range, start } = statement as Node & { start?: number };
            delete statement.label;
            blocks.add(Object.assign(statement, statement.body, { range, start }));
          }
          return tree;
        } catch (error) {
          failure = error;
        }
      }
      throw failure;
    },
  };
}

export const parsers: Record<string, Parser> = {
  typescript: withBlocks(typescript.typescript),
  "babel-ts": withBlocks(babel["babel-ts"]),
  babel: withBlocks(babel.babel),
};

export const printers: Record<string, Printer> = { estree: { ...estree, print } };
