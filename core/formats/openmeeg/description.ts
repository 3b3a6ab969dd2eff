import { excerpt } from "../../words.js";
import { damaged } from "../messages.js";
import { TextReader } from "../text/reader.js";

/** What a .geom file says. Whatever has no name of its own is numbered from 1. */
export interface GeomFile {
  /** One file that holds all the meshes by name. */
  meshFile?: string;
  readonly meshes: Map<string, string>;
  /** The meshes of each closed interface. */
  readonly interfaces: Map<string, string[]>;
  /** Each domain lies inside some interfaces and outside others. */
  readonly domains: Map<string, { name: string; inside: boolean }[]>;
}

const unsigned = (word: string): string => word.replace(/^[-+]/, "");
const unquoted = (text: string): string => /^"(.*?)"/.exec(text)?.[1] ?? text.split("#")[0].trim();

/** OpenMEEG's domain description, versions 1.0 and 1.1. */
export function parseGeom(text: string, path: string): GeomFile {
  const reader = new TextReader(text, path);
  const description: GeomFile = { meshes: new Map(), interfaces: new Map(), domains: new Map() };
  const { meshes, interfaces, domains } = description;
  const announced = new Map<string, number>();
  const define = <Value>(map: Map<string, Value>, name: string, value: Value): void => {
    if (map.has(name)) throw reader.fail(`${excerpt(name)} is defined twice.`);
    map.set(name, value);
  };
  while (reader.peek() !== undefined) {
    const line = (reader.word() + reader.rest()).trim();
    const [, keyword = "", after = line] =
      /^(MeshFile|Meshes|Interfaces|Domains|Mesh|Interface|Domain)(?=[\s:])\s*(.*)$/is.exec(line) ?? [];
    const kind = keyword.toLowerCase();
    const [, given = "", body = after] = /^([^\s:"]*)\s*:(?![\\/])\s*(.*)$/s.exec(after) ?? [];
    const words = body.split("#")[0].trim().split(/\s+/);
    if (kind === "meshfile") {
      description.meshFile = unquoted(body);
    } else if (kind.endsWith("s")) {
      announced.set(kind, reader.count(words[0]));
    } else if (kind === "domain") {
      const name = given || (words.shift() ?? "");
      const sides = words.filter((word) => word !== "shared");
      define(
        domains,
        name,
        sides.map((word) => ({ name: unsigned(word), inside: word.startsWith("-") })),
      );
    } else if (kind === "mesh" || (announced.has("meshes") && !announced.has("interfaces"))) {
      define(meshes, given || String(meshes.size + 1), unquoted(body));
    } else if (announced.has("interfaces") && !announced.has("domains")) {
      const name = given || String(interfaces.size + 1);
      const listsMeshes = announced.has("meshes") || description.meshFile !== undefined;
      if (!listsMeshes) define(meshes, name, unquoted(body));
      define(interfaces, name, listsMeshes ? words.map(unsigned) : [name]);
    } else {
      throw reader.fail(`${excerpt(line)} is no part of a domain description.`);
    }
  }
  for (const [kind, { size }] of Object.entries({ meshes, interfaces, domains })) {
    const count = announced.get(kind) ?? (kind === "meshes" ? size : 0);
    if (count !== size || (kind !== "meshes" && size === 0))
      throw damaged(path, `${count} ${kind} are announced, and ${size} follow.`);
  }
  return description;
}
