import js from "@eslint/js";
import globals from "globals";
import atomic from "ts-atomic/eslint";
import tseslint from "typescript-eslint";

export default tseslint.config(
  { ignores: ["**/dist/", "**/build/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  atomic,
  {
    files: ["runtime/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: "^(?!\\.|node:)|/transformer/" }] }],
    },
  },
);
