import { InputError } from "../../errors.js";
import type { Leadfield } from "../../forward/leadfield.js";
import { pointAt } from "../../geometry/vector.js";
import { withoutUnusedVertices } from "../../geometry/weld.js";
import type { Head } from "../../head/head.js";
import type { Task } from "../../task.js";
import { baseName } from "../files.js";
import { matrixValue } from "../mat/value.js";
import { writeMat } from "../mat/write.js";
import { writeTri } from "../meshes/tri.js";
import { textFile, type ExportContext, type OutputFile } from "./context.js";
import { encodeSidecar, MATRIX_LAYOUT, sidecarPath } from "./npy.js";
import { describeGeometry } from "./openmeeg-geometry.js";

interface OpenMeegPaths {
  readonly gain: string;
  readonly electrodes: string;
  readonly dipoles: string;
  readonly geometry?: { geom: string; cond: string; meshes: string[] };
}

/** OpenMEEG's files share the name of the `.mat` or `.geom` that was asked for. */
function openMeegPaths(path: string, head: Head | undefined): OpenMeegPaths {
  const stem = path.replace(/\.(mat|geom)$/i, "");
  const named = (extension: string): string => (path.toLowerCase().endsWith(extension) ? path : stem + extension);
  const isIsotropic =
    !head?.fibers?.length &&
    head?.tissues.every(({ conductivity }) => ["isotropic", "insulator"].includes(conductivity.kind));
  if (head && !isIsotropic && named(".geom") === path) {
    throw new InputError({
      file: path,
      cause: "OpenMEEG's geometry cannot describe this head's anisotropic tissues or fibres.",
      remedy: "Name a .mat file, with --format openmeeg, to get the gain alone.",
    });
  }
  const meshes = head?.surfaces.map((_, i) => `${stem}-${i + 1}.tri`) ?? [];
  return {
    gain: named(".mat"),
    electrodes: `${stem}.patches`,
    dipoles: `${stem}.dip`,
    geometry: isIsotropic ? { geom: named(".geom"), cond: `${stem}.cond`, meshes } : undefined,
  };
}

function geometryFiles(head: Head, paths: { geom: string; cond: string; meshes: string[] }): OutputFile[] {
  const { geom, cond } = describeGeometry(head, paths.meshes.map(baseName));
  const meshes = head.surfaces.map(({ triangles }, i) =>
    textFile(paths.meshes[i], writeTri(withoutUnusedVertices({ vertices: head.vertices, triangles }))),
  );
  return [textFile(paths.geom, geom), textFile(paths.cond, cond), ...meshes];
}

/** The gain, and all that OpenMEEG needs to compute it again. In metres. */
export function encodeOpenMeeg(path: string, leadfield: Leadfield, context: ExportContext, task: Task): OutputFile[] {
  const { head } = context;
  const { positions } = leadfield.sources;
  const paths = openMeegPaths(path, head);
  if (head && !paths.geometry) task.warn(`${path}: OpenMEEG has no anisotropy, so the head's geometry is not written.`);
  // OpenMEEG parts a line at spaces, and takes a first word with a dot in it for a number.
  const electrodes = leadfield.electrodes.map(({ name, position }) => [
    name.replace(/[^\w-]/g, "_"),
    ...position.map((x) => x.toFixed(12)),
  ]);
  const dipoles = Array.from(positions, (_, column) => [
    ...pointAt(positions, Math.floor(column / 3)),
    ...[0, 1, 2].map((axis) => Number(axis === column % 3)),
  ]);
  const lines = (rows: (string | number)[][]): string => rows.map((row) => `${row.join(" ")}\n`).join("");
  return [
    { path: paths.gain, bytes: writeMat({ linop: matrixValue(leadfield.gain, positions.length) }) },
    encodeSidecar(paths.gain, leadfield, context, MATRIX_LAYOUT),
    textFile(paths.electrodes, lines(electrodes)),
    textFile(paths.dipoles, lines(dipoles)),
    ...(head && paths.geometry ? geometryFiles(head, paths.geometry) : []),
  ];
}

export function openMeegOutputs(path: string, head: Head | undefined): string[] {
  const { gain, electrodes, dipoles, geometry } = openMeegPaths(path, head);
  const described = geometry ? [geometry.geom, geometry.cond, ...geometry.meshes] : [];
  return [gain, sidecarPath(gain), electrodes, dipoles, ...described];
}
