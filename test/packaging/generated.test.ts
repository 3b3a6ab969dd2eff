import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { packagePath, VERSION } from "../../host/package.js";
import { GENERATED } from "../../scripts/generated/index.js";

const text = (path: string) => readFileSync(packagePath(path), "utf8");

test.each(Object.keys(GENERATED))("%s is up to date", async (path) => {
  const isSame = Buffer.from(await GENERATED[path]()).equals(readFileSync(packagePath(path)));
  expect(isSame, "It is stale. Run `npm run generate`.").toBe(true);
});

test("the notices name every dependency and the page's packages, and none is copyleft", () => {
  const notices = text("THIRD-PARTY-NOTICES.txt");
  for (const name of [...Object.keys(JSON.parse(text("package.json")).dependencies), "vue", "@kitware/vtk.js"])
    expect(notices).toContain(`\n${name} (`);
  expect(notices.match(/^\S+ \([AL]?GPL.*\)$/gm)).toBeNull();
});

test("the citation is of this version", () => expect(text("CITATION.cff")).toContain(`\nversion: ${VERSION}\n`));

test("by another validator, the published schema takes real studies and refuses wrong ones", () => {
  const isValid = new Ajv().compile(JSON.parse(text("docs/study.schema.json")));
  const study = JSON.parse(text("test/fixtures/release-0.1/study.json"));
  for (const good of [study, JSON.parse(text("assets/template/study.json")), { version: 1, head: "template" }])
    expect(isValid(good), JSON.stringify(isValid.errors)).toBe(true);
  for (const change of [
    { electrode: "a.tsv" },
    { units: "inch" },
    { sources: { grid: -1 } },
    { head: { tissues: { skull: "low" } } },
  ])
    expect(isValid({ ...study, ...change }), JSON.stringify(change)).toBe(false);
});
