import { InputError } from "../errors.js";
import {
  electrodeFormatOf,
  isRefusedElectrodeFile,
  readDigitisation,
  warnOfReading,
  type ElectrodeFile,
} from "../formats/electrodes/index.js";
import { holdsElectrodes } from "../formats/electrodes/mat.js";
import { readTransform } from "../formats/electrodes/transform.js";
import { BLOCK } from "../formats/fif/codes.js";
import { readFif } from "../formats/fif/read.js";
import { readTransforms } from "../formats/fif/structs.js";
import { extensionOf, type Files } from "../formats/files.js";
import { readMat } from "../formats/mat/read.js";
import { readGmsh } from "../formats/meshes/gmsh.js";
import { isMeshFile, parseMeshes, type MeshFile } from "../formats/meshes/index.js";
import { checkIndices } from "../formats/meshes/mesh-file.js";
import { readCond } from "../formats/openmeeg/cond.js";
import { readOpenMeegHead } from "../formats/openmeeg/geom.js";
import { readSources } from "../formats/sources/index.js";
import { bounds } from "../geometry/bounds.js";
import { triangleCount, vertexCount } from "../geometry/mesh.js";
import { pointAt } from "../geometry/vector.js";
import type { Task } from "../task.js";
import type { Description } from "./description.js";

type Facts = Record<string, unknown>;

function boxOf(points: ArrayLike<number>): Facts {
  const { low, high } = bounds(points);
  return points.length > 0 ? { min: low, max: high } : {};
}

function describeSurface(mesh: MeshFile): Facts {
  const { name, unit, frame, toScanner, conductivity } = mesh;
  const counts = { vertices: vertexCount(mesh), triangles: triangleCount(mesh) };
  // In mm, as FreeSurfer gives its c_ras.
  const toScannerRas = toScanner && {
    toScanner: toScanner.shift.map((metres) => Number((1e3 * metres).toPrecision(12))),
    turnToScanner: toScanner.linear,
  };
  return { name, ...counts, unit, frame, ...toScannerRas, conductivity, ...boxOf(mesh.vertices) };
}

async function describeMeshes(files: Files, path: string, task: Task): Promise<Description> {
  const { format, meshes } = await parseMeshes(files, path);
  if (meshes.length === 0) {
    throw new InputError({
      file: path,
      cause: "The file holds no surface, electrodes or recording.",
      remedy: "Check that it is the right one.",
    });
  }
  try {
    for (const mesh of meshes) checkIndices(mesh, path);
  } catch (error) {
    task.warn((error as InputError).message);
  }
  return {
    kind: "mesh",
    format,
    ...(meshes.length === 1 ? describeSurface(meshes[0]) : { surfaces: meshes.map(describeSurface) }),
  };
}

function describeTetrahedra(bytes: Uint8Array, path: string): Description {
  const { version, vertices, tags, names, tensors, surfaces } = readGmsh(bytes, path);
  const counts = new Map<number, number>();
  for (const tag of tags) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  return {
    kind: "tetrahedra",
    format: `Gmsh ${version}`,
    vertices: vertices.length / 3,
    tetrahedra: tags.length,
    tensors: tensors !== undefined,
    ...boxOf(vertices),
    tags: [...counts].sort(([a], [b]) => a - b).map(([tag, tetrahedra]) => ({ tag, name: names.get(tag), tetrahedra })),
    surfaces: [...surfaces].map(([name, corners]) => ({ name, triangles: corners.length / 3 })),
  };
}

function describeElectrodes(read: ElectrodeFile, task: Task): Description {
  warnOfReading(read, task);
  const { path, names, positions, implanted, unit, frame, fromAngles, fiducials, unplaced } = read;
  return {
    kind: names.length > 0 ? "electrodes" : "fiducials",
    format: electrodeFormatOf(path),
    count: names.length,
    unit,
    frame: fromAngles ? "angles, put on a sphere" : frame,
    fiducials,
    unplaced: unplaced?.length ? unplaced : undefined,
    electrodes: names.map((name, e) => ({
      name,
      position: pointAt(positions, e),
      implanted: implanted[e] || undefined,
    })),
  };
}

async function describeSources(files: Files, path: string, task: Task): Promise<Description> {
  const { positions, normals, unit } = await readSources(files, path, task);
  const extension = extensionOf(path);
  const format = extension === "dip" ? "OpenMEEG dipoles" : extension === "npy" ? "NumPy" : "table";
  return {
    kind: "sources",
    format,
    count: positions.length / 3,
    unit,
    oriented: normals !== undefined,
    ...boxOf(positions),
  };
}

async function describeTransform(files: Files, path: string): Promise<Description> {
  const { linear, shift } = await readTransform(files, path, "m");
  const format = extensionOf(path) === "fif" ? "FIF" : "text";
  return { kind: "transform", format, matrix: linear.map((row, i) => [...row, shift[i]]) };
}

async function describeFif(files: Files, path: string, task: Task): Promise<Description | undefined> {
  const root = await readFif(files, path);
  if (root.find(BLOCK.bemSurface).length > 0) return describeMeshes(files, path, task);
  const read = await readDigitisation(files, path);
  if (read.names.length === 0 && readTransforms(root).length > 0) return describeTransform(files, path);
  return read.names.length + Object.keys(read.fiducials).length > 0 ? describeElectrodes(read, task) : undefined;
}

async function describeTable(files: Files, path: string, task: Task): Promise<Description> {
  const unlessRefused = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
  };
  if (/trans\.txt$/i.test(path)) return describeTransform(files, path);
  // A table of bare coordinates, of any length, is most likely one of sources.
  const sources = await describeSources(files, path, task).catch(unlessRefused);
  if (sources && Number(sources.count) > 10_000) return sources;
  const read = await readDigitisation(files, path);
  const unnamed = read.names.every((name, e) => name === String(e + 1));
  return sources && unnamed ? sources : describeElectrodes(read, task);
}

/** What a file of meshes, electrodes, sources or transforms holds, in its own numbers. Undefined for other files. */
export async function describeGeometry(files: Files, path: string, task: Task): Promise<Description | undefined> {
  switch (extensionOf(path)) {
    case "msh":
      return describeTetrahedra(await files.read(path), path);
    case "geom":
    case "geom_v2": {
      const { tissues, surfaces } = await readOpenMeegHead(files, path, undefined, task);
      const described = surfaces.map(({ name, mesh, inside, outside }) => ({
        ...describeSurface(mesh),
        name,
        between: [inside, outside],
      }));
      return { kind: "head", format: "OpenMEEG", tissues, surfaces: described };
    }
    case "cond":
      return {
        kind: "conductivities",
        format: "OpenMEEG",
        tissues: Object.fromEntries(readCond(await files.read(path), path)),
      };
    case "dip":
    case "npy":
      return describeSources(files, path, task);
    case "fif":
      return describeFif(files, path, task);
    case "mat":
      return holdsElectrodes(await readMat(await files.read(path), path))
        ? describeElectrodes(await readDigitisation(files, path), task)
        : describeMeshes(files, path, task);
  }
  if (await isMeshFile(files, path)) return describeMeshes(files, path, task);
  if (electrodeFormatOf(path) === "table") return describeTable(files, path, task);
  const isElectrodes = electrodeFormatOf(path) !== undefined || isRefusedElectrodeFile(path);
  return isElectrodes ? describeElectrodes(await readDigitisation(files, path), task) : undefined;
}
