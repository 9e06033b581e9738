import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["crates/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: [".ci/**/*.js", "xtask/**/*.mjs"], languageOptions: { globals: globals.node } },
];
