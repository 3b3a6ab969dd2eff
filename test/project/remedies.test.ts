// A message that the app can show names a flag or a study's key only through an action, which it turns into a button.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";

/** What only the command line reaches, and what speaks of a study's text or of another file's own columns. */
const EXEMPT = [
  /^(advice|anatomy.inputs.index|compare.align|study.variations)\.ts$|^(cohort|inspect|report.comparison)./,
  /^(study.schema.|study.read\.ts|localize.analysis\.ts)/,
  /^(formats.(electrodes.(ced|table)|recordings.marks.(event-table|origin)|tracts.tck)|signal.channels)\.ts$/,
];

const keys = new Set<string>();
JSON.parse(readFileSync(packagePath("docs/study.schema.json"), "utf8"), (name, value) => {
  if (name === "properties") for (const key of Object.keys(value)) keys.add(key.replace("$", ""));
  return value;
});
const NAMED = new RegExp(`[ (]--[a-z]|^--[a-z]+ |"(${[...keys].join("|")})"|\`headfield `);

function namedIn(source: string) {
  const found: string[] = [];
  const visit = (node: ts.Node) => {
    if ((ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node)) && NAMED.test(node.text))
      found.push(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("file.ts", source, ts.ScriptTarget.Latest));
  return found;
}

test("no message in core names a flag, a command or a key in its own words", () => {
  expect(
    namedIn('warn(`${a} Raise "budget".`, "Use --series.", advise`Raise it${by("head.diffusion.budget")}.`)'),
  ).toHaveLength(2);
  const files = readdirSync(packagePath("core"), { recursive: true, encoding: "utf8" }).filter(
    (name) => name.endsWith(".ts") && !EXEMPT.some((pattern) => pattern.test(name)),
  );
  expect(files.length).toBeGreaterThan(300);
  expect(
    files.flatMap((name) => namedIn(readFileSync(packagePath("core", name), "utf8")).map((text) => `${name}: ${text}`)),
  ).toEqual([]);
});
