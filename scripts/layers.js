// An ESLint rule that holds the order of the folders. docs/architecture.md says what each is for.
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** A folder imports only from itself and from the rows above its own. "." is the files that lie in no folder. */
const LAYERS = {
  core: [
    ["."],
    ["math", "parallel", "drawing"],
    ["geometry", "linalg"],
    ["model"],
    ["formats", "head", "signal"],
    ["anatomy", "forward"],
    ["inverse"],
    ["localize", "compare"],
    ["study", "inspect", "cohort"],
    ["report"],
  ],
};

const ROOT = fileURLToPath(new URL("..", import.meta.url));

function layerOf(path) {
  const [area, ...rest] = relative(ROOT, path).split(sep);
  const folder = rest.length > 1 ? rest[0] : ".";
  return { area, name: `${area}/${folder}`, row: LAYERS[area]?.findIndex((row) => row.includes(folder)) };
}

export const layers = {
  meta: {
    type: "problem",
    messages: {
      order: "{{from}} may not import {{to}}. Move what they share to an earlier layer, or take it as an argument.",
      unplaced: "{{name}} has no place in the order of the layers. Give it one in scripts/layers.js.",
    },
  },
  create(context) {
    const from = layerOf(context.filename);
    if (from.row === undefined) return {};
    if (from.row < 0) return { Program: (node) => context.report({ node, messageId: "unplaced", data: from }) };
    const check = ({ source: node }) => {
      if (typeof node?.value !== "string" || !node.value.startsWith(".")) return;
      const to = layerOf(resolve(dirname(context.filename), node.value));
      if (to.area === from.area && to.name !== from.name && to.row >= from.row)
        context.report({ node, messageId: "order", data: { from: from.name, to: to.name } });
    };
    return {
      "ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration": check,
    };
  },
};
