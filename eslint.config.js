import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";
import parser from "./scripts/lint/eslint-parser.js";

export default tseslint.config(
  { ignores: ["**/dist/", "**/build/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,mts,cts}"], languageOptions: { parser } },
  {
    files: ["runtime/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: "^(?!\\.|node:)|/transformer/" }] }],
    },
  },
);
