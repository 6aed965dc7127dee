// Has Prettier parse `atomic { }` as a plain block, and print the keyword back.
import { printers as builtInPrinters } from "prettier/plugins/estree";
import { parsers as builtInParsers } from "prettier/plugins/typescript";
import { blankKeywords } from "./blocks.js";

const { estree } = builtInPrinters;
const { typescript } = builtInParsers;

function markBlocks(node, keywordByBrace) {
  const keyword = node.type === "BlockStatement" ? keywordByBrace.get(node.range[0]) : undefined;
  if (keyword !== undefined) Object.assign(node, { atomic: true, range: [keyword, node.range[1]] });
  for (const child of estree.getVisitorKeys(node).flatMap((key) => node[key])) {
    if (child) markBlocks(child, keywordByBrace);
  }
}

export const parsers = {
  typescript: {
    ...typescript,
    async parse(source, options) {
      const { text, keywordByBrace } = blankKeywords(source, options.filepath);
      const tree = await typescript.parse(text, options);
      if (keywordByBrace.size > 0) markBlocks(tree, keywordByBrace);
      return tree;
    },
  },
};

export const printers = {
  estree: {
    ...estree,
    print(path, ...rest) {
      const printed = estree.print(path, ...rest);
      return path.node.atomic ? ["atomic ", printed] : printed;
    },
  },
};
