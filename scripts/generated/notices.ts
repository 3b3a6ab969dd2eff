// The licences of all that ships with headfield: its dependencies, the packages that are bundled into its page, and
// its built-in head.
import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../host/package.js";

interface Locked {
  readonly license?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

const MODULES = "node_modules/";
/** Its standard library is compiled into the kernels. The packages that the compiler itself uses are not. */
const COMPILER = `${MODULES}assemblyscript`;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|copyright)/i;
const RULE = "=".repeat(100);

const text = (...path: string[]): string =>
  readFileSync(packagePath(...path), "utf8")
    .replace(/[ \t\r]+$/gm, "")
    .trim();

function importedByPage(): string[] {
  const sources = readdirSync(packagePath("renderer"), { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(ts|vue)$/.test(name),
  );
  const imports = /^(?:import (?!type )[^";]*|\} from )"((?:@[\w-]+\/)?\w[\w.-]*)[/"]/gm;
  return sources.flatMap((name) => [...text("renderer", name).matchAll(imports)].map((match) => match[1]));
}

/** The folders of these packages and of all that they depend on, found as Node finds them. */
function withDependencies(names: readonly string[], lock: Readonly<Record<string, Locked>>): Set<string> {
  const locate = (name: string, from: string): string => {
    const folder = `${from && `${from}/`}${MODULES}${name}`;
    if (folder in lock) return folder;
    if (!from) throw new Error(`${name} is not in package-lock.json.`);
    return locate(name, from.slice(0, Math.max(0, from.lastIndexOf(`/${MODULES}`))));
  };
  const folders = new Set(names.map((name) => locate(name, "")));
  for (const folder of folders)
    for (const name of Object.keys(lock[folder].dependencies ?? {})) folders.add(locate(name, folder));
  return folders;
}

function licenceOf(folder: string, { license }: Locked): string {
  const files = readdirSync(packagePath(folder), { withFileTypes: true }).filter(
    (file) => file.isFile() && LICENCE_FILE.test(file.name),
  );
  if (files.length > 0)
    return files
      .map(({ name }) => name)
      .sort()
      .map((name) => text(folder, name))
      .join("\n\n");
  if (!license) throw new Error(`${folder} states no licence.`);
  return `Under the licence ${license}, as its manifest says. The package holds no licence file.`;
}

export function thirdPartyNotices(): string {
  const { packages: lock } = JSON.parse(text("package-lock.json")) as { packages: Record<string, Locked> };
  const shipped = withDependencies([...Object.keys(lock[""].dependencies ?? {}), ...importedByPage()], lock).add(
    COMPILER,
  );
  const namesOf = new Map<string, Set<string>>();
  for (const folder of [...shipped].sort()) {
    const licence = licenceOf(folder, lock[folder]);
    const name = `${folder.slice(folder.lastIndexOf(MODULES) + MODULES.length)} (${lock[folder].license ?? "see below"})`;
    namesOf.getOrInsert(licence, new Set()).add(name);
  }
  const section = (heading: string, body: string): string => `${RULE}\n${heading}\n${RULE}\n\n${body}\n`;
  return [
    "headfield includes work by others, under the licences below. `npm run generate` writes this file.\n" +
      "The desktop packages also hold Electron and Chromium, whose licences are in files of their own.\n",
    section("assets/template", text("assets", "template", "NOTICE.md")),
    ...[...namesOf].map(([licence, names]) => section([...names].join("\n"), licence)),
  ].join("\n");
}
