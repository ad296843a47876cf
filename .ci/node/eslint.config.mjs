import js from "@eslint/js";
import globals from "globals";

// Markup is never made from text, which is what keeps a program from running in its own page.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "prefer-const": "error",
      "no-restricted-properties": ["error", ...markup],
    },
  },
  { files: ["tests/browser/*.js"], languageOptions: { sourceType: "script" } },
  { files: ["playground/{tools,tests}/*.js"], languageOptions: { globals: globals.node } },
];
