import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import vue from "eslint-plugin-vue";
import tseslint from "typescript-eslint";
import { layers } from "./scripts/layers.js";

const portable = "core runs under Node, in workers and in the browser alike. Take what you need as an argument.";
const showing = "The renderer shows state and computes no physics. Ask the service.";
const apart = "Tests and benchmarks do not import each other. What both need belongs in testbed/.";
const alone =
  "A quick test needs nothing but Node and this clone. Put it in a .reference.test.ts or .e2e.test.ts file.";

const bench = { group: ["**/bench/**"], message: apart };
const tests = { group: ["**/test/**", "vitest"], message: apart };
const outside = { group: ["**/support/needs.js", "**/testbed/machine.js", "playwright-core"], message: alone };
const cases = { group: ["**/testbed/solve.js"], importNamePattern: "^case", message: alone };
const unawaitedProperty = {
  selector: "ExpressionStatement > CallExpression[callee.object.name='fc'][callee.property.name='assert']",
  message: "Await it, or the test ends before its property is checked.",
};
const refuse = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

export default defineConfig(
  { ignores: ["dist", "headfield-demo", "release"] },
  js.configs.recommended,
  tseslint.configs.strict,
  vue.configs["flat/essential"],
  {
    files: ["**/*.vue"],
    languageOptions: { parserOptions: { parser: tseslint.parser } },
    // vue-tsc finds undefined names. Users' text must never become markup.
    rules: { "no-undef": "off", "vue/no-v-html": "error" },
  },
  { files: ["**/*.js"], languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { plugins: { headfield: { rules: { layers } } }, rules: { "headfield/layers": "error" } },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  { files: ["test/**"], rules: refuse(bench) },
  { files: ["test/**"], rules: { "no-restricted-syntax": ["error", unawaitedProperty] } },
  { files: ["bench/**"], rules: refuse(tests) },
  { files: ["testbed/**"], rules: refuse(bench, tests) },
  { files: ["test/**/*.test.ts"], ignores: ["**/*.{reference,e2e}.test.ts"], rules: refuse(bench, outside, cases) },
  {
    files: ["renderer/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          paths: [{ name: "electron", message: showing }],
          patterns: [
            { group: ["node:*", "**/core/forward/bem/**", "**/core/linalg/**", "**/native-wasm/**"], message: showing },
            { group: ["**/core/forward/**", "**/host/service/calls.js"], allowTypeImports: true, message: showing },
          ],
        },
      ],
    },
  },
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
