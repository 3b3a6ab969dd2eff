import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { pointAt } from "../../geometry/vector.js";
import { withoutUnusedVertices } from "../../geometry/weld.js";
import type { Head } from "../../model/head.js";
import type { Leadfield } from "../../model/leadfield.js";
import type { Electrode } from "../../model/sensor.js";
import type { Task } from "../../task.js";
import { listed } from "../../words.js";
import { baseName } from "../files.js";
import { matrixValue } from "../mat/value.js";
import { writeMat } from "../mat/write.js";
import { writeTri } from "../meshes/tri.js";
import { textFile, type ExportContext, type OutputFile } from "./context.js";
import { encodeSidecar, MATRIX_LAYOUT, sidecarPath } from "./npy.js";
import { rejectedTissue, withConnectedSurfaces, writeGeomAndCond } from "./openmeeg-geometry.js";

/** As much of the model as the caller has. */
type Described = Pick<ExportContext, "head" | "electrodes">;

interface OpenMeegPaths {
  readonly gain: string;
  readonly electrodes: string;
  /** For implanted contacts, which OpenMEEG would project onto the scalp if they were among the electrodes. */
  readonly contacts?: string;
  readonly dipoles: string;
  readonly geometry?: { head: Head; geom: string; cond: string; meshes: string[] };
  /** Why there is no geometry for a head. */
  readonly obstacle?: string;
}

/** What keeps OpenMEEG from solving this model, as a sentence. */
function obstacleTo(head: Head, electrodes: readonly Electrode[]): string | undefined {
  if (head.fibers?.length || head.tissues.some(({ conductivity: { kind } }) => kind === "tensor" || kind === "shell"))
    return "OpenMEEG's geometry cannot describe this head's anisotropic tissues or fibres.";
  const rejected = rejectedTissue(head);
  if (rejected !== undefined)
    return (
      `OpenMEEG would reject the boundary of "${rejected}" as not closed. It does so if a boundary does not enclose the ` +
      "middle of its own bounding box, as that of a skull with an opening does not, or has very small triangles."
    );
  const lying = electrodes.filter(({ implanted, contact }) => implanted && contact.kind === "surface");
  if (lying.length === 0) return undefined;
  const names = listed(lying.map(({ name }) => name));
  return `OpenMEEG's potential at inner points does not hold on a surface, where the implanted ${names} would be.`;
}

/** OpenMEEG's files share the name of the `.mat` or `.geom` that was asked for. */
function openMeegPaths(path: string, { head: given, electrodes = [] }: Described): OpenMeegPaths {
  const stem = path.replace(/\.(mat|geom)$/i, "");
  const named = (extension: string): string => (path.toLowerCase().endsWith(extension) ? path : stem + extension);
  const head = given && withConnectedSurfaces(given);
  const obstacle = head && obstacleTo(head, electrodes);
  if (obstacle && named(".geom") === path) {
    const remedy = advise`To get the gain alone, name a .mat file for OpenMEEG${by("format", "openmeeg")}.`;
    throw new InputError({ file: path, cause: obstacle, ...remedy });
  }
  const meshes = head?.surfaces.map((_, i) => `${stem}-${i + 1}.tri`) ?? [];
  return {
    gain: named(".mat"),
    electrodes: `${stem}.patches`,
    contacts: electrodes.some(({ implanted }) => implanted) ? `${stem}-implanted.txt` : undefined,
    dipoles: `${stem}.dip`,
    geometry: head && !obstacle ? { head, geom: named(".geom"), cond: `${stem}.cond`, meshes } : undefined,
    obstacle,
  };
}

function geometryFiles({ head, ...paths }: NonNullable<OpenMeegPaths["geometry"]>): OutputFile[] {
  const { geom, cond } = writeGeomAndCond(head, paths.meshes.map(baseName));
  const meshes = head.surfaces.map(({ triangles }, i) =>
    textFile(paths.meshes[i], writeTri(withoutUnusedVertices({ vertices: head.vertices, triangles }))),
  );
  return [textFile(paths.geom, geom), textFile(paths.cond, cond), ...meshes];
}

/** The gain, and all that OpenMEEG needs to compute it again. In metres. */
export function encodeOpenMeeg(path: string, leadfield: Leadfield, context: ExportContext, task: Task): OutputFile[] {
  const { positions } = leadfield.sources;
  const paths = openMeegPaths(path, context);
  if (paths.obstacle) task.warn(`${path}: ${paths.obstacle} So the head's geometry is not written.`);
  if (paths.contacts)
    task.note(`The implanted electrodes are in ${paths.contacts}, for om_assemble's -H2IPM and -DS2IPM.`);
  const isImplanted = (_: unknown, e: number): boolean => context.electrodes?.[e].implanted ?? false;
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
    textFile(paths.electrodes, lines(electrodes.filter((row, e) => !isImplanted(row, e)))),
    ...(paths.contacts
      ? [textFile(paths.contacts, lines(electrodes.filter(isImplanted).map((row) => row.slice(1))))]
      : []),
    textFile(paths.dipoles, lines(dipoles)),
    ...(paths.geometry ? geometryFiles(paths.geometry) : []),
  ];
}

export function openMeegOutputs(path: string, model: Described): string[] {
  const { gain, electrodes, contacts = [], dipoles, geometry } = openMeegPaths(path, model);
  const described = geometry ? [geometry.geom, geometry.cond, ...geometry.meshes] : [];
  return [gain, sidecarPath(gain), electrodes, contacts, dipoles, described].flat();
}
