import { InputError } from "../../errors.js";
import type { Task } from "../../task.js";
import { excerpt, listed } from "../../words.js";
import type { Files } from "../files.js";
import { readMesh, readMeshes, type MeshFile } from "../meshes/index.js";
import { decodeText } from "../text/decode.js";
import { readCond } from "./cond.js";
import { parseGeom, type GeomFile } from "./description.js";

export interface OpenMeegHead {
  /** In S/m. The outermost domain is "air", and has no entry. Empty if there is no .cond file. */
  readonly tissues: Record<string, number>;
  /** In the files' own numbers and winding. `inside` and `outside` are the two domains that meet there, in any order. */
  readonly surfaces: { name: string; mesh: MeshFile; inside: string; outside: string }[];
}

function misdescribed(file: string, cause: string): InputError {
  return new InputError({ file, cause, remedy: "Correct the interfaces and domains in the .geom file." });
}

/** The domains on the two sides of each mesh. A mesh that two of a domain's interfaces share is not on its boundary. */
function neighboursOf({ interfaces, domains }: GeomFile, path: string): Map<string, Set<string>> {
  const neighbours = new Map<string, Set<string>>();
  for (const [domain, sides] of domains) {
    for (const { name } of sides) {
      const meshes = interfaces.get(name);
      if (!meshes) throw misdescribed(path, `Domain ${excerpt(domain)} names the unknown interface ${excerpt(name)}.`);
      for (const mesh of meshes) {
        const pair = neighbours.get(mesh) ?? new Set();
        neighbours.set(mesh, pair.delete(domain) ? pair : pair.add(domain));
      }
    }
  }
  return neighbours;
}

async function readTissues(
  files: Files,
  path: string,
  domains: readonly string[],
  outermost: string,
): Promise<[string, number][]> {
  const conductivities = readCond(await files.read(path), path);
  const missing = domains.filter((name) => !conductivities.has(name));
  if (missing.length > 0) {
    throw new InputError({
      file: path,
      cause: `There is no conductivity for ${listed(missing.map(excerpt), 8)}.`,
      remedy: "Add a line for each.",
    });
  }
  if (conductivities.get(outermost)) {
    throw new InputError({
      file: path,
      cause: `The domain around the head, ${excerpt(outermost)}, conducts.`,
      remedy: "Set its conductivity to 0.",
    });
  }
  return [...conductivities].filter(([name]) => domains.includes(name));
}

/** A whole head from OpenMEEG's .geom and .cond. By default the .cond file is the one of the same name, if any. */
export async function readOpenMeegHead(
  files: Files,
  path: string,
  condPath: string | undefined,
  task: Task,
): Promise<OpenMeegHead> {
  const description = parseGeom(decodeText(await files.read(path), path), path);
  const { meshFile, meshes, domains } = description;
  const outer = [...domains].filter(([, sides]) => sides.every(({ inside }) => !inside)).map(([name]) => name);
  if (outer.length !== 1)
    throw misdescribed(path, `${outer.length} domains lie outside all their interfaces, where one should.`);
  const tissueOf = (domain: string): string =>
    domain === outer[0] ? "air" : domain === "air" ? "enclosed air" : domain;

  const beside = (file: string): string => files.join(files.folderOf(path), file);
  const bundled = meshFile === undefined ? [] : await readMeshes(files, beside(meshFile));
  const surfaces: OpenMeegHead["surfaces"] = [];
  for (const [name, pair] of neighboursOf(description, path)) {
    const file = meshes.get(name);
    const mesh =
      file === undefined ? bundled.find((part) => part.name === name) : await readMesh(files, beside(file), task);
    if (!mesh) throw misdescribed(path, `An interface names the unknown mesh ${excerpt(name)}.`);
    if (pair.size === 0) continue;
    if (pair.size !== 2)
      throw misdescribed(
        path,
        `Mesh ${excerpt(name)} must lie between two domains, but borders ${listed([...pair].map(excerpt), 8)}.`,
      );
    const [inside, outside] = [...pair].sort((a, b) => Number(a === outer[0]) - Number(b === outer[0])).map(tissueOf);
    surfaces.push({ name: file ?? `${meshFile}#${name}`, mesh, inside, outside });
  }

  const namesake = path.replace(/(\.[^./\\]*)?$/, ".cond");
  const cond = condPath ?? ((await files.kind(namesake)) === "file" ? namesake : undefined);
  if (cond === undefined) return { tissues: {}, surfaces };
  if (condPath === undefined) task.note(`Took the conductivities from ${cond}.`);
  const tissues = await readTissues(
    files,
    cond,
    [...domains.keys()].filter((name) => name !== outer[0]),
    outer[0],
  );
  return { tissues: Object.fromEntries(tissues.map(([name, value]) => [tissueOf(name), value])), surfaces };
}
