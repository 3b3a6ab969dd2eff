// An ESLint rule that holds the order of the folders. docs/architecture.md says what each is for.
import { dirname, parse, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * A folder imports only from itself and from the rows above its own. "." is all the files that lie in no folder.
 * Where it is not listed, each of those files has a place of its own, under its name without the extension.
 */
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
  host: [
    ["package", "held", "interruption", "node-version"],
    ["files", "template", "cache"],
    ["machine"],
    ["engine"],
    ["forward"],
    ["leadfield", "localize"],
    ["demo", "compare", "batch", "library-options"],
    ["service"],
    ["cli", "index"],
  ],
};

const ROOT = fileURLToPath(new URL("..", import.meta.url));

function layerOf(path) {
  const [area, ...rest] = relative(ROOT, path).split(sep);
  const rows = LAYERS[area];
  if (!rows) return { area };
  const place = rest.length > 1 ? rest[0] : rows.flat().includes(".") ? "." : parse(path).name;
  return { area, name: `${area}/${place}`, row: rows.findIndex((row) => row.includes(place)) };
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
