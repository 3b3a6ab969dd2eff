import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const portable = "core runs under Node, in workers and in the browser alike. Take what you need as an argument.";

export default defineConfig(
  { ignores: ["dist", "headfield-demo"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  {
    files: ["core/**", "native-wasm/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          paths: [...builtinModules, "vue", "pinia", "electron"].map((name) => ({ name, message: portable })),
          patterns: [
            { group: ["node:*", "@kitware/*", "**/host/**", "**/renderer/**", "**/electron/**"], message: portable },
          ],
        },
      ],
      "no-restricted-globals": [
        "error",
        ...["process", "Buffer", "require", "window", "document", "navigator", "self", "fetch", "console"].map(
          (name) => ({ name, message: portable }),
        ),
      ],
    },
  },
);
