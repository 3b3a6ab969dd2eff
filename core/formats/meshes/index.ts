import { advise, by, type Remedy } from "../../advice.js";
import { InputError } from "../../errors.js";
import type { Task } from "../../task.js";
import { excerpt, latin1, listed } from "../../words.js";
import { gunzipIfNeeded } from "../binary/compression.js";
import { extensionOf, type Files } from "../files.js";
import { followStubs } from "../links.js";
import { readBemFif } from "./bem-fif.js";
import { readBnd } from "./bnd.js";
import { readFreeSurfer, readFreeSurferAscii } from "./freesurfer.js";
import { readGifti } from "./gifti.js";
import { readGmshSurfaces } from "./gmsh.js";
import { readMatMeshes } from "./mat.js";
import { checkIndices, type MeshFile } from "./mesh-file.js";
import { readMz3 } from "./mz3.js";
import { readObj } from "./obj.js";
import { readOff } from "./off.js";
import { readPly } from "./ply.js";
import { readStl } from "./stl.js";
import { readTri } from "./tri.js";
import { readVtk } from "./vtk.js";
import { readVtp } from "./vtp.js";

export type { MeshFile };

interface MeshFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  /** How such a file begins. This goes before the extension, of which FreeSurfer's files have none. */
  readonly magic?: RegExp;
  read(bytes: Uint8Array, path: string, files: Files): MeshFile | MeshFile[] | Promise<MeshFile | MeshFile[]>;
}

const FORMATS: readonly MeshFormat[] = [
  { name: "FreeSurfer", extensions: ["surf", "white", "pial"], magic: /^\xff\xff[\xfd-\xff]/, read: readFreeSurfer },
  { name: "FreeSurfer ASCII", extensions: ["asc", "srf"], magic: /^#!ascii/, read: readFreeSurferAscii },
  { name: "GIfTI", extensions: ["gii"], magic: /<GIFTI\b/, read: readGifti },
  { name: "OFF", extensions: ["off"], magic: /^C?N?OFF\s+\d/, read: readOff },
  { name: "TRI", extensions: ["tri"], read: readTri },
  { name: "STL", extensions: ["stl"], read: readStl },
  { name: "PLY", extensions: ["ply"], magic: /^ply\s+format/, read: readPly },
  { name: "OBJ", extensions: ["obj"], read: readObj },
  { name: "VTK", extensions: ["vtk"], magic: /^# vtk DataFile/, read: readVtk },
  { name: "VTP", extensions: ["vtp"], read: readVtp },
  { name: "MZ3", extensions: ["mz3"], read: readMz3 },
  { name: "ASA", extensions: ["bnd"], read: readBnd },
  { name: "Gmsh", extensions: ["msh"], magic: /^\$MeshFormat/, read: readGmshSurfaces },
  { name: "BEM FIF", extensions: ["fif"], read: (_, path, files) => readBemFif(path, files) },
  { name: "MAT", extensions: ["mat"], read: readMatMeshes },
];

const FROM_CAD = "Export it as STL, PLY or OBJ, for instance with MeshLab.";
const REFUSED: readonly [extensions: string[], what: string, remedy: string | Remedy][] = [
  [["dfs"], "a BrainSuite surface", "Import it into Brainstorm, and name the tess_*.mat file that it makes."],
  [["mesh", "meshb"], "a BrainVISA or Medit mesh", "Convert it with AimsFileConvert to GIfTI, or with meshio to Gmsh."],
  [["vtu"], "a VTK volume mesh", "Convert it with `meshio convert` to Gmsh .msh, or save its surface as .vtp."],
  [["inp", "ele", "node", "nas", "xdmf"], "a finite-element mesh", "Convert it with `meshio convert` to Gmsh .msh."],
  [["glb", "gltf", "fbx", "dae", "3ds", "3mf", "wrl", "x3d", "blend"], "a 3-D scene", FROM_CAD],
  [["step", "stp", "iges", "igs"], "a CAD model", "Mesh it with Gmsh, and save it as STL."],
  [["nii", "mgz", "mgh", "dcm", "mnc"], "an image, not a surface", advise`Make surfaces from it${by("mesh")}.`],
];

function formatOf(start: Uint8Array, path: string): MeshFormat | undefined {
  const text = latin1(start.subarray(0, 1024));
  return (
    FORMATS.find(({ magic }) => magic?.test(text)) ??
    FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)))
  );
}

function refusalOf(path: string): (typeof REFUSED)[number] | undefined {
  return REFUSED.find(([extensions]) => extensions.includes(extensionOf(path)));
}

/** "head.fif#skull" names one surface of a file, unless a file has that very name. */
async function splitPath(files: Files, path: string): Promise<{ file: string; part?: string }> {
  const match = /^(.+)#([^#/\\]+)$/.exec(path);
  return match && (await files.kind(path)) === "missing" ? { file: match[1], part: match[2] } : { file: path };
}

/** Whether the file is in a mesh format, be it one that is refused. */
export async function isMeshFile(files: Files, path: string): Promise<boolean> {
  const { file } = await splitPath(files, path);
  const start = await (await files.open(await followStubs(files, file))).read(0, 1024);
  return (formatOf(start, file) ?? refusalOf(file)) !== undefined;
}

/** Every surface of a file as it stands: its triangles may yet name vertices that it lacks. */
export async function parseMeshes(files: Files, path: string): Promise<{ format: string; meshes: MeshFile[] }> {
  const [, what, remedy] = refusalOf(path) ?? [];
  if (what && remedy)
    throw new InputError({ file: path, cause: `This is ${what}, which is not read here.`, ...advise`${remedy}` });
  const bytes = gunzipIfNeeded(await files.read(await followStubs(files, path)), path);
  if (bytes.length === 0) throw new InputError({ file: path, cause: "The file is empty.", remedy: "Export it again." });
  const format = formatOf(bytes, path);
  if (!format) {
    throw new InputError({
      file: path,
      cause: "This is not a mesh in a known format.",
      remedy: `Use one of ${FORMATS.map(({ name }) => name).join(", ")}, with its usual extension.`,
    });
  }
  // 3D Slicer says in the header of a VTK, STL, PLY or OBJ file whether it has turned the first two axes round.
  const space = /\bSPACE=(LPS|RAS)\b/.exec(latin1(bytes.subarray(0, 1024)))?.[1];
  const meshes = [await format.read(bytes, path, files)].flat();
  return { format: format.name, meshes: space ? meshes.map((mesh) => ({ ...mesh, frame: space })) : meshes };
}

export async function readMeshes(files: Files, path: string): Promise<MeshFile[]> {
  const { meshes } = await parseMeshes(files, path);
  if (meshes.length === 0 || meshes.some((mesh) => mesh.triangles.length === 0)) {
    throw new InputError({ file: path, cause: "The file holds no triangles.", remedy: "Name a triangulated surface." });
  }
  for (const mesh of meshes) checkIndices(mesh, path);
  return meshes;
}

export async function readMesh(files: Files, path: string, task: Task): Promise<MeshFile> {
  const { file, part } = await splitPath(files, path);
  const meshes = await readMeshes(files, file);
  task.signal?.throwIfAborted();
  const chosen = meshes.filter(({ name }) => part === undefined || name?.toLowerCase() === part.toLowerCase());
  if (chosen.length !== 1) {
    const names = meshes.flatMap(({ name }) => name ?? []);
    throw new InputError({
      file,
      cause:
        part === undefined ? `The file holds ${meshes.length} surfaces.` : `No one surface is named ${excerpt(part)}.`,
      remedy:
        names.length > 0
          ? `End the path with "#" and one of ${listed(names.map(excerpt), 8)}.`
          : 'Leave out the "#" and the name.',
    });
  }
  const [mesh] = chosen;
  if (mesh.frame === "LPS")
    task.warn(`${path} is in LPS, with x to the left and y to the back. The other files must be too.`);
  return mesh;
}
