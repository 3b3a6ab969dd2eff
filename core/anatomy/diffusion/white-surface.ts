// A white-matter surface for a head that has none: the boundary of the anisotropic voxels, smoothed to suit its triangles.
import { advise, by } from "../../advice.js";
import { attempt, InputError } from "../../errors.js";
import { extent, meanPoint, pickPoints } from "../../geometry/bounds.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { centroid, signedVolume, triangleCount, vertexCount, type Mesh } from "../../geometry/mesh.js";
import { resampleMesh, surfaceArea } from "../../geometry/remesh/resample.js";
import { withoutUnusedVertices } from "../../geometry/weld.js";
import { buildHead, declaration } from "../../head/build.js";
import { TissueMap } from "../../head/fibers/tissue-map.js";
import { locatorOf, selectSurfaces } from "../../head/locate.js";
import { madeSurfaceName } from "../../head/regions/made.js";
import { grouped } from "../../math/groups.js";
import { quantile } from "../../math/statistics.js";
import type { Head, Tissue } from "../../model/head.js";
import { linearSampler } from "../../model/sampler.js";
import { fractionalAnisotropy, isMeasured, type TensorField } from "../../model/tensor-field.js";
import { voxelSize } from "../../model/volume.js";
import { checkpoint, quietTask, type Task } from "../../task.js";
import { inMm, inPercent } from "../../units.js";
import { counted } from "../../words.js";
import { blur } from "../lattice/blur.js";
import { isosurface } from "../lattice/isosurface.js";
import { fieldOf, latticeAround, maskOf, type Lattice } from "../lattice/lattice.js";
import { distanceTo } from "../lattice/morphology.js";

/** A tissue, or several, on a lattice, with the part that is anisotropic. */
export interface Anisotropy {
  readonly lattice: Lattice;
  /** For each node: how far it is from the nearest one of any other tissue, and how much of it is white matter. */
  readonly depths: Float32Array;
  readonly white: Float32Array;
  /** Shares of the tissue. */
  readonly measuredShare: number;
  readonly whiteShare: number;
  readonly voxel: number;
}

/** Shares of the head's size: the lattice's step and the finest edge. They are 2 mm and 5.5 mm in an adult. */
const [STEP, FINEST_EDGE] = [0.01, 0.027];
/** In edges: the least smoothing, and the side of the smallest cube that is kept as a part or a hollow. */
const [SMOOTHING, SMALLEST_PART] = [0.3, 1.5];
/** In steps, from the nearest node beyond the host. */
const CLEARANCE = 1.6;
const GROWTH = 1.25;
const ATTEMPTS = 10;
const STAGE = "Finding the white matter";

export function findAnisotropy(
  head: Head,
  hosts: readonly number[],
  field: TensorField,
  threshold: number,
): Anisotropy {
  const step = STEP * locatorOf(head).size;
  const { triangles } = selectSurfaces(
    head,
    ({ inside, outside }) => hosts.includes(inside) || hosts.includes(outside),
  );
  const lattice = latticeAround(pickPoints(head.vertices, triangles), 2 * step, step);
  const map = new TissueMap(head);
  const tissues = fieldOf(lattice, (point) => map.tissueAt(...point));
  const depths = new Float32Array(tissues.length);
  for (const host of hosts) {
    distanceTo(
      lattice,
      maskOf(lattice, (node) => tissues[node] === host),
      0,
    ).forEach((depth, node) => (depths[node] += depth));
  }
  const share = (test: (voxel: number) => boolean): [Float32Array, number] => {
    const values = new Float32Array(field.values.length / 6).map((_, voxel) => Number(test(voxel)));
    const sample = linearSampler({ ...field, frames: 1, values });
    const shares = fieldOf(lattice, (point, node) => (depths[node] > 0 ? sample(point) : 0));
    return [shares, shares.reduce((sum, value) => sum + value) / depths.filter(Boolean).length];
  };
  const [white, whiteShare] = share((voxel) => fractionalAnisotropy(field, voxel) >= threshold);
  const [, measuredShare] = share((voxel) => isMeasured(field, voxel));
  return { lattice, depths, white, whiteShare, measuredShare, voxel: Math.max(...voxelSize(field)) };
}

/** The smoothed boundary, at the level that keeps the white matter's volume. */
function outline({ lattice, depths, white }: Anisotropy, sigma: number, clearance: number): Mesh {
  const allowed = white.map((share, node) => (depths[node] > clearance ? share : 0));
  const smooth = blur(lattice, allowed, sigma);
  const candidates = smooth.filter((_, node) => depths[node] > clearance);
  const share = allowed.reduce((sum, value) => sum + value) / candidates.length;
  const level = Math.max(0.3, Math.min(0.5, quantile(candidates, Math.max(0, 1 - share))));
  return isosurface(
    lattice,
    smooth.map((value, node) => Math.max(level - value, (0.4 * (clearance - depths[node])) / sigma)),
  );
}

/** Leaves out specks and small hollows, except for a hollow around another tissue. */
function withoutSpecks(head: Head, mesh: Mesh, leastVolume: number): Mesh {
  const { vertices, triangles } = mesh;
  const parts = new DisjointSets(vertexCount(mesh));
  triangles.forEach((vertex, side) => parts.join(vertex, triangles[side - (side % 3)]));
  const kept = [...grouped(triangles, (vertex) => parts.find(vertex)).values()].filter((corners) => {
    const volume = signedVolume({ vertices, triangles: Uint32Array.from(corners) });
    if (Math.abs(volume) >= leastVolume || volume > 0) return Math.abs(volume) >= leastVolume;
    const points = pickPoints(vertices, corners);
    return locatorOf(head).tree.distance(...meanPoint(points)) < extent(points) / 2;
  });
  return withoutUnusedVertices({ vertices, triangles: Uint32Array.from(kept.flat()) });
}

function withSurface(head: Head, mesh: Mesh, white: Tissue, file: string): Head {
  const { tissues, surfaces } = declaration(head);
  const all = Array.from({ length: triangleCount(mesh) }, (_, t) => t);
  for (const [host, own] of grouped(all, (t) => locatorOf(head).tissueAt(centroid(mesh, t)))) {
    const triangles = Uint32Array.from(own.flatMap((t) => [...mesh.triangles.subarray(3 * t, 3 * t + 3)]));
    surfaces.push({
      name: madeSurfaceName(white.name),
      mesh: withoutUnusedVertices({ vertices: mesh.vertices, triangles }),
      inside: white.name,
      outside: head.tissues[host].name,
      unordered: true,
    });
  }
  return buildHead({ ...tissues, [white.name]: white.conductivity }, surfaces, quietTask, { file, derived: true });
}

/** The head with `white` as a new tissue, whose surface adds at most `budget` unknowns. */
export async function addWhiteSurface(
  head: Head,
  anisotropy: Anisotropy,
  { white, budget, file }: { white: Tissue; budget: number; file: string },
  task: Task,
): Promise<Head> {
  const { step } = anisotropy.lattice;
  const finest = FINEST_EDGE * locatorOf(head).size;
  const edgeFor = (area: number, vertices: number): number => Math.sqrt(area / ((Math.sqrt(3) / 2) * vertices));
  // A vertex brings two triangles, and each handle four more.
  const most = Math.floor(budget / 3.15);
  let [sigma, clearance] = [Math.max(step, 0.7 * anisotropy.voxel), CLEARANCE * step];
  for (let round = 0; round < ATTEMPTS; round++, sigma *= GROWTH) {
    await checkpoint(task, STAGE, round / ATTEMPTS);
    const traced = outline(anisotropy, sigma, clearance);
    const edge = Math.max(finest, edgeFor(surfaceArea(traced), most));
    if (SMOOTHING * edge > sigma) continue;
    const cleaned = withoutSpecks(head, traced, (SMALLEST_PART * edge) ** 3);
    if (cleaned.triangles.length === 0) break;
    const area = surfaceArea(cleaned);
    const vertices = Math.min(most, Math.max(160, Math.round((edgeFor(area, 1) / finest) ** 2)));
    const mesh = await resampleMesh(cleaned, { vertices, finish: "straddle", stage: STAGE }, task);
    const made =
      vertexCount(mesh) + triangleCount(mesh) <= budget && attempt([], () => withSurface(head, mesh, white, file));
    if (made) {
      task.note(
        `${file}: Made a surface of ${counted(vertexCount(mesh), "vertex", "vertices")} for "${white.name}" around ` +
          `${Math.round(1e6 * signedVolume(mesh))} cm³ of anisotropic voxels, smoothed over ${inMm(sigma)}.`,
      );
      return made;
    }
    clearance += step / 4;
  }
  throw new InputError({
    file,
    cause: `Its anisotropic voxels, ${inPercent(anisotropy.whiteShare, 0)} of the brain, make no body that a surface could be drawn around.`,
    ...advise`Check its frame. Otherwise lower the least anisotropy${by("head.diffusion.threshold")}, allow more unknowns${by("head.diffusion.budget")}, or give the head a white-matter surface.`,
  });
}
