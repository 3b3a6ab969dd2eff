import { advise, by } from "../../advice.js";
import type { Problem } from "../../errors.js";
import { extent } from "../../geometry/bounds.js";
import { triangleCount, vertexCount } from "../../geometry/mesh.js";
import { withoutUnusedVertices } from "../../geometry/weld.js";
import { maximum } from "../../math/statistics.js";
import { warnWith, type Task } from "../../task.js";
import { inMm, METRES_PER, type LengthUnit } from "../../units.js";
import { counted } from "../../words.js";
import { MAX_TRIANGLES, POSSIBLE_HEAD_SIZE, USUAL_HEAD_SIZE } from "../limits.js";
import { roleOfName } from "../roles.js";
import type { DeclaredSurface } from "./draft.js";

const ADULT_SIZE = 0.2;
/** Between a lesion of a millimetre and a slip from millimetres to metres. */
const MAX_SIZE_RATIO = 300;
/** The same for the layers that surround the whole brain, where a slip to centimetres shows too. */
const MAX_LAYER_RATIO = 5;
/** A slip of the unit is blamed where it would leave a length within this factor of the expected one. */
const HINT_SLACK = 2.5;

/** Meshes that nothing can be measured on: empty, not finite, or too large. */
export function checkNumbers(surfaces: readonly DeclaredSurface[]): Problem[] {
  const problems = surfaces.flatMap(({ name: file, mesh }): Problem[] => {
    const remedy = "Export the mesh again.";
    if (mesh.triangles.length === 0) return [{ file, cause: "The mesh has no triangles.", remedy }];
    if (maximum(mesh.triangles) >= vertexCount(mesh))
      return [{ file, cause: `A triangle names a vertex past the last of ${vertexCount(mesh)}.`, remedy }];
    const bad = mesh.triangles.find(
      (v) => !Number.isFinite(mesh.vertices[3 * v] + mesh.vertices[3 * v + 1] + mesh.vertices[3 * v + 2]),
    );
    return bad === undefined ? [] : [{ file, cause: `Vertex ${bad} (counting from 0) is not a finite point.`, remedy }];
  });
  const total = surfaces.reduce((sum, { mesh }) => sum + triangleCount(mesh), 0);
  if (total <= MAX_TRIANGLES) return problems;
  const largest = surfaces.reduce((a, b) => (triangleCount(b.mesh) > triangleCount(a.mesh) ? b : a));
  const cause = `The head has ${counted(total, "triangle")}, and the limit is ${counted(MAX_TRIANGLES, "triangle")}.`;
  return [...problems, { file: largest.name, cause, ...advise`Resample its surfaces by a repair${by("repair")}.` }];
}

export function surfaceSizes(surfaces: readonly DeclaredSurface[]): number[] {
  return surfaces.map(({ mesh }) => extent(withoutUnusedVertices(mesh).vertices));
}

/**
 * How a length that should be about `expected` may have come about, if a slip of the unit explains it. `readAs` is
 * the unit in which its numbers were read, where that is known.
 */
export function unitHint(size: number, expected: number, readAs?: LengthUnit): string {
  const units = Object.keys(METRES_PER) as LengthUnit[];
  for (const read of readAs ? [readAs] : units)
    for (const meant of units) {
      const factor = METRES_PER[read] / METRES_PER[meant];
      if (read === meant || !(Math.abs(Math.log(size / expected / factor)) < Math.log(HINT_SLACK))) continue;
      const off = factor > 1 ? `${Math.round(factor)} times too large` : `${Math.round(1 / factor)} times too small`;
      return ` That is about ${off}, as when numbers in ${meant} are read as ${read}.`;
    }
  return "";
}

/** Surfaces in another unit than their neighbours. */
export function checkRelativeSizes(surfaces: readonly DeclaredSurface[], sizes: number[]): Problem[] {
  const oddness = (size: number): number => Math.abs(Math.log(size / ADULT_SIZE));
  const isLayer = ({ inside, outside }: DeclaredSurface): boolean =>
    ["brain-skull", "csf-skull", "skull-scalp", "scalp-air"].includes(
      `${roleOfName(inside)}-${roleOfName(outside) ?? outside}`,
    ) && surfaces.filter((other) => [other.inside, other.outside].includes(inside)).length <= 2;
  const likeliest = sizes.reduce((best, size, s) => (oddness(size) < oddness(sizes[best]) ? s : best), 0);
  const reference = sizes[likeliest];
  return surfaces.flatMap((surface, s): Problem[] => {
    const limit = isLayer(surface) && isLayer(surfaces[likeliest]) ? MAX_LAYER_RATIO : MAX_SIZE_RATIO;
    if (sizes[s] < reference * limit && sizes[s] > reference / limit) return [];
    const cause =
      s === likeliest
        ? "All of its vertices lie in one place."
        : `This surface is ${inMm(sizes[s])} across, but ${surfaces[likeliest].name} is ${inMm(reference)}.`;
    const remedy = advise`Convert the file to the unit of the others, or give this surface its own${by("head.surfaces.units")}.`;
    return [{ file: surface.name, cause: cause + unitHint(sizes[s], reference), ...remedy }];
  });
}

/** A head in another unit than the study says. */
export function checkHeadSize(size: number, file: string, units: LengthUnit | undefined, task: Task): Problem[] {
  const cause = `The head is ${inMm(size)} across, and an adult's is about 200 mm.${unitHint(size, ADULT_SIZE, units)}`;
  const remedy = advise`Check the unit of its files${by("units")}.`;
  if (size < POSSIBLE_HEAD_SIZE[0] || size > POSSIBLE_HEAD_SIZE[1]) return [{ file, cause, ...remedy }];
  if (size < USUAL_HEAD_SIZE[0] || size > USUAL_HEAD_SIZE[1])
    warnWith(task, `${cause} It is solved at this size.`, remedy);
  return [];
}
