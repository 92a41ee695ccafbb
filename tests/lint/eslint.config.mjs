// The paths are relative to the top of the repository, where ./dev runs eslint.
import js from "@eslint/js";
import globals from "globals";

// These run in a browser, as ES modules. All other JavaScript runs in Node.
const browser = ["client/web/**/*.js", "client/vscode/webview/**/*.js"];

export default [
  { ignores: ["build*/", "client/vscode/generated/"] },
  js.configs.recommended,
  {
    rules: {
      curly: "error",
      eqeqeq: "error",
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["client/**/*.js"],
    rules: { "max-len": ["error", { code: 100 }], "no-shadow": "error" },
  },
  {
    files: ["**/*.js"],
    ignores: browser,
    languageOptions: { sourceType: "commonjs", globals: globals.node },
  },
  {
    files: browser,
    languageOptions: { globals: { ...globals.browser, acquireVsCodeApi: "readonly" } },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Text from the guest must never become HTML. Use textContent.",
        })),
      ],
    },
  },
];
