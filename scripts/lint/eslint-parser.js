// Shows ESLint `atomic { }` as a plain block at the same position.
import tseslint from "typescript-eslint";
import { blankKeywords } from "./blocks.js";

export default {
  meta: { name: "ts-atomic" },
  parseForESLint: (text, options) =>
    tseslint.parser.parseForESLint(blankKeywords(text, options.filePath).text, options),
};
