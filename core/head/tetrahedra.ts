import { InputError } from "../errors.js";
import { orientation } from "../geometry/crossings.js";
import { matrixOf, symmetricEigen } from "../geometry/matrix3.js";
import { pointAt } from "../geometry/vector.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import type { Conductivity } from "../model/conductivity.js";
import type { Task } from "../task.js";
import { placeInMm } from "../units.js";
import { counted } from "../words.js";
import type { DeclaredSurface } from "./build.js";

export interface TetrahedralMesh {
  readonly file: string;
  /** In metres. */
  readonly vertices: Float64Array;
  /** Four vertex numbers each. */
  readonly tetrahedra: Uint32Array;
  /** The name of a tetrahedron's tissue. */
  tissueOf(tetrahedron: number): string;
  /** Nine entries each, in S/m, and NaN where the tissue's own conductivity holds. */
  readonly tensors?: Float64Array;
}

/** Face 4 · tetrahedron + k lies opposite corner k. Its vertices, ascending. */
function faceVertices(tetrahedra: Uint32Array, face: number, out: Uint32Array): Uint32Array {
  const first = face & ~3;
  const a = tetrahedra[first + ((face + 1) & 3)];
  const b = tetrahedra[first + ((face + 2) & 3)];
  const c = tetrahedra[first + ((face + 3) & 3)];
  out[0] = Math.min(a, b, c);
  out[2] = Math.max(a, b, c);
  out[1] = a + b + c - out[0] - out[2];
  return out;
}

/** For each face, the tetrahedron beyond it, or −1. */
function findNeighbours({ file, vertices, tetrahedra }: TetrahedralMesh): Int32Array {
  const neighbours = new Int32Array(tetrahedra.length).fill(-1);
  // The faces seen so far, chained by their least vertex.
  const latest = new Int32Array(vertices.length / 3).fill(-1);
  const earlier = new Int32Array(tetrahedra.length);
  const [own, other] = [new Uint32Array(3), new Uint32Array(3)];
  for (let face = 0; face < tetrahedra.length; face++) {
    let twin = latest[faceVertices(tetrahedra, face, own)[0]];
    while (twin >= 0 && (faceVertices(tetrahedra, twin, other)[1] !== own[1] || other[2] !== own[2]))
      twin = earlier[twin];
    if (twin < 0) {
      earlier[face] = latest[own[0]];
      latest[own[0]] = face;
      continue;
    }
    if (neighbours[twin] >= 0 || tetrahedra[twin] === tetrahedra[face] || twin >> 2 === face >> 2) {
      const position = pointAt(vertices, own[0]);
      const cause = `Tetrahedra overlap, or repeat a corner, at ${placeInMm(position)}.`;
      throw new InputError({ file, cause, remedy: "Save each element once, in one physical group.", position });
    }
    neighbours[twin] = face >> 2;
    neighbours[face] = twin >> 2;
  }
  return neighbours;
}

/** |a − b| / |b| in the Frobenius norm, for the tensors of two tetrahedra. */
function tensorDifference(tensors: Float64Array, a: number, b: number): number {
  let [difference, size] = [0, 0];
  for (let k = 0; k < 9; k++) {
    difference += (tensors[9 * a + k] - tensors[9 * b + k]) ** 2;
    size += tensors[9 * b + k] ** 2;
  }
  return difference === 0 ? 0 : Math.sqrt(difference / size);
}

function meanConductivity(mesh: TetrahedralMesh, tensors: Float64Array, members: readonly number[]): Conductivity {
  const sum = new Float64Array(9);
  let total = 0;
  for (const member of members) {
    const [a, b, c, d] = mesh.tetrahedra.subarray(4 * member, 4 * member + 4);
    const volume = Math.abs(orientation(mesh.vertices, a, b, c, d));
    total += volume;
    for (let k = 0; k < 9; k++) sum[k] += volume * tensors[9 * member + k];
  }
  const tensor = matrixOf((i, j) => sum[3 * i + j] / total);
  const isFinite = sum.every((entry) => Number.isFinite(entry / total));
  const [least, middle, greatest] = isFinite ? symmetricEigen(tensor).values : [NaN, NaN, NaN];
  return greatest - least <= 1e-9 * greatest ? { kind: "isotropic", value: middle } : { kind: "tensor", tensor };
}

/**
 * Merges tetrahedra into tissues, and gives the faces between them (Pillain's thesis, Remark 2.1). Those with tensors grow
 * into connected regions, "white #1" and so on, within `tolerance` of their first one. A region takes its mean by volume.
 */
export function mergeTetrahedra(
  mesh: TetrahedralMesh,
  tolerance: number,
  task: Task,
): { tissues: Record<string, Conductivity>; surfaces: DeclaredSurface[] } {
  const { file, vertices, tetrahedra, tensors } = mesh;
  const neighbours = findNeighbours(mesh);
  const regionOf = new Array<string>(tetrahedra.length / 4).fill("");
  const tissues = new Map<string, Conductivity>();
  const regionCounts = new Map<string, number>();
  for (let seed = 0; seed < regionOf.length; seed++) {
    if (regionOf[seed] !== "") continue;
    const tissue = (regionOf[seed] = mesh.tissueOf(seed));
    if (!tensors || Number.isNaN(tensors[9 * seed])) continue;
    regionCounts.set(tissue, (regionCounts.get(tissue) ?? 0) + 1);
    const region = (regionOf[seed] = `${tissue} #${regionCounts.get(tissue)}`);
    const members = [seed];
    for (const member of members) {
      for (const next of neighbours.subarray(4 * member, 4 * member + 4)) {
        if (regionOf[next] !== "" || mesh.tissueOf(next) !== tissue) continue;
        if (!(tensorDifference(tensors, next, seed) <= tolerance)) continue;
        regionOf[next] = region;
        members.push(next);
      }
    }
    tissues.set(region, meanConductivity(mesh, tensors, members));
  }

  const walls = new Map<string, { inside: string; outside: string; corners: number[] }>();
  const scratch = new Uint32Array(3);
  neighbours.forEach((beyond, face) => {
    const inside = regionOf[face >> 2];
    const outside = regionOf[beyond] ?? "air";
    if (inside === outside || (beyond >= 0 && inside > outside)) return;
    const key = `${inside}\n${outside}`;
    const wall = walls.get(key) ?? { inside, outside, corners: [] };
    walls.set(key, wall);
    wall.corners.push(...faceVertices(tetrahedra, face, scratch));
  });
  const surfaces = [...walls.values()].map(({ inside, outside, corners }) => ({
    name: `${file} (${inside} | ${outside})`,
    mesh: withoutUnusedVertices({ vertices, triangles: Uint32Array.from(corners) }),
    inside,
    outside,
    unordered: true,
  }));
  const faces = surfaces.reduce((sum, surface) => sum + surface.mesh.triangles.length / 3, 0);
  task.note(
    `Merged ${counted(regionOf.length, "tetrahedron", "tetrahedra")} into ${counted(new Set(regionOf).size, "tissue")}, ` +
      `with ${counted(faces, "triangle")} around them.` +
      (tissues.size > 0 ? ` The file's tensors hold in ${tissues.size}, within a tolerance of ${tolerance}.` : ""),
  );
  return { tissues: Object.fromEntries(tissues), surfaces };
}
