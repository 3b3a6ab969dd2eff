import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { areaVector, centroid, triangleCount, type Mesh } from "../../geometry/mesh.js";
import { surfaceArea } from "../../geometry/remesh/resample.js";
import { separate, untangle } from "../../geometry/repair/separate.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { normalize } from "../../geometry/vector.js";
import { median, quantile } from "../../math/statistics.js";
import type { Task } from "../../task.js";
import { facesUp, type Shells } from "../segment/shells.js";
import { surfaceOf } from "./surface.js";

/** A closed surface in metres, wound outward, and the tissue just inside it. Heads list them from the inside out. */
export interface Boundary {
  readonly name: "brain" | "inner_skull" | "outer_skull" | "scalp";
  readonly tissue: "brain" | "csf" | "skull" | "scalp";
  readonly mesh: Mesh;
}

/** Over the upper head, in metres. `least` and `most` leave out the extreme twentieths. */
export interface VaultThickness {
  readonly tissue: Boundary["tissue"];
  readonly least: number;
  readonly median: number;
  readonly most: number;
}

/** The spacing at which surfaces are traced before they are resampled, in metres. */
const TRACING_STEP = 0.003;
/** What is left between facets of neighbouring surfaces, in metres. */
const FACET_GAP = 0.001;

/** Moves vertices, in place, until no surface crosses itself or comes too near the next. */
export function keepApart(boundaries: readonly Boundary[], file: string): void {
  const meshes = boundaries.map(({ mesh }) => mesh);
  const nestings = meshes.slice(1).map((outer, i) => ({ inner: meshes[i], outer, gap: FACET_GAP, outerShare: 0.5 }));
  meshes.forEach(untangle);
  if (separate(nestings) || meshes.some(untangle) || separate(nestings)) {
    const remedy = advise`Check the image, or choose another number of vertices${by("meshVertices")}.`;
    throw new InputError({ file, cause: "The head's surfaces could not be kept from crossing.", ...remedy });
  }
}

export async function meshShells(shells: Shells, vertices: number, file: string, task: Task): Promise<Boundary[]> {
  const wanted = [
    ["brain", "brain", shells.brain],
    ["inner_skull", shells.brain ? "csf" : "brain", shells.innerSkull],
    ["outer_skull", "skull", shells.outerSkull],
    ["scalp", "scalp", shells.scalp],
  ] as const;
  const boundaries: Boundary[] = [];
  for (const [name, tissue, field] of wanted) {
    if (field === undefined) continue;
    const options = {
      vertices,
      step: TRACING_STEP,
      finish: "straddle" as const,
      stage: `Meshing the ${name.replace("_", " ")}`,
    };
    boundaries.push({ name, tissue, mesh: await surfaceOf({ lattice: shells.lattice, field }, options, task) });
  }
  keepApart(boundaries, file);
  return boundaries;
}

/** Of every tissue but the innermost: the distance from its inner surface to its outer one. */
export function thicknesses(boundaries: readonly Boundary[]): VaultThickness[] {
  return boundaries.slice(1).map(({ tissue, mesh }, i) => {
    const inner = boundaries[i].mesh;
    const tree = new TriangleTree(mesh);
    const gaps = Array.from({ length: triangleCount(inner) }, (_, t) => t)
      .filter((t) => facesUp(normalize(areaVector(inner, t))))
      .map((t) => tree.distance(...centroid(inner, t)));
    return { tissue, least: quantile(gaps, 0.05), median: median(gaps), most: quantile(gaps, 0.95) };
  });
}

/** The edge of an equilateral triangle of the mesh's mean area. */
export function typicalEdge(mesh: Mesh): number {
  return Math.sqrt((4 * surfaceArea(mesh)) / (Math.sqrt(3) * triangleCount(mesh)));
}
