// The manual's relative links, their anchors, and the paths of the project's files that it names.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../host/package.js";

const PROJECT_PATH =
  /(?<![\w./-])(?:\.ci|\.github|assets|bench|core|docs|electron|host|native-wasm|packaging|renderer|scripts|test|testbed)\/[\w./-]*[\w/]/g;

const withoutBlocks = (page: string) => page.replace(/^```.*?^```$/gms, "");

/** As GitHub makes them from the headings. */
function anchorsOf(path: string) {
  const headings = withoutBlocks(readFileSync(path, "utf8")).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function brokenIn(name: string, page: string) {
  const links = withoutBlocks(page).match(/(?<=\]\()(?!\w+:)[^)]+/g) ?? [];
  const brokenLinks = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const path = file ? packagePath(dirname(name), file) : packagePath(name);
    return !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
  });
  return [...brokenLinks, ...(page.match(PROJECT_PATH) ?? []).filter((path) => !existsSync(packagePath(path)))];
}

const pages = ["README.md", ...readdirSync(packagePath("docs")).map((name) => `docs/${name}`)];

test.each(pages.filter((name) => name.endsWith(".md")))("the links and paths of %s exist", (name) => {
  expect(brokenIn(name, readFileSync(packagePath(name), "utf8"))).toEqual([]);
});

test("a missing page, heading or path is found", () => {
  const page = "[a](heads.md#checks) [b](gone.md) [c](heads.md#gone) [d](#gone) `core/task.ts` `core/gone.ts`";
  expect(brokenIn("docs/study.md", page)).toEqual(["gone.md", "heads.md#gone", "#gone", "core/gone.ts"]);
});
