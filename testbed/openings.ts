// Seeded openings on a head of three layers, and what is wrong with a hole, measured on the cut head alone.
import { DisjointSets } from "../core/geometry/disjoint-sets.js";
import { meshEdges } from "../core/geometry/edges.js";
import { areaVector, centroid, corners, triangleCount, vertexCount, type Mesh } from "../core/geometry/mesh.js";
import { TriangleTree } from "../core/geometry/triangle-tree.js";
import {
  addScaled,
  cross,
  distance,
  dot,
  norm,
  normalize,
  pointsOf,
  scale,
  subtract,
} from "../core/geometry/vector.js";
import type { Vec3 } from "../core/geometry/vector.js";
import { withoutUnusedVertices } from "../core/geometry/weld.js";
import { addDefects } from "../core/head/defects/index.js";
import { scalpMesh, selectSurfaces } from "../core/head/locate.js";
import { seededRandom } from "../core/math/sampling.js";
import { maximum } from "../core/math/statistics.js";
import { headMesh, type Head } from "../core/model/head.js";
import { MNI_LANDMARKS, type Landmarks } from "../core/model/landmarks.js";
import { quietTask } from "../core/task.js";

export interface Asked {
  readonly center: Vec3;
  readonly diameter: number;
}

/** Burr holes over the front of Colin27's temporal lobes, in metres. */
export const TEMPORAL_POINTS: readonly Vec3[] = [
  [-0.056, 0.021, -0.025],
  [-0.066, 0, -0.03],
  [0.06, 0.018, -0.025],
];

/** The surfaces between two tissues. */
function between(head: Head, ...names: [string, string]): Mesh {
  return withoutUnusedVertices(
    selectSurfaces(head, (s) => [s.inside, s.outside].every((tissue) => names.includes(head.tissues[tissue].name))),
  );
}

const areasOf = (mesh: Mesh): number[] =>
  Array.from({ length: triangleCount(mesh) }, (_, t) => norm(areaVector(mesh, t)));
const areaOf = (mesh: Mesh): number => areasOf(mesh).reduce((sum, area) => sum + area, 0);

function centreOfMass(mesh: Mesh): Vec3 {
  const moment = areasOf(mesh).reduce<Vec3>((sum, area, t) => addScaled(sum, centroid(mesh, t), area), [0, 0, 0]);
  return scale(moment, 1 / areaOf(mesh));
}

/** Above the plane through the ears and the nasion, or that through the ears and the inion. */
function isOnVault(point: Vec3, { nasion, lpa, rpa, inion }: Landmarks): boolean {
  const above = (from: Vec3, to: Vec3, third: Vec3): boolean =>
    dot(subtract(point, from), cross(subtract(to, from), subtract(third, from))) > 0;
  return above(lpa, rpa, nasion) || (inion !== undefined && above(rpa, lpa, inion));
}

/**
 * Openings of 5 to 40 mm, spread evenly over all of the outer skull that lies above the level of the nasion, the ears
 * and the inion. In turn they are given on the outer table, on the inner one, and on the scalp. Where that is over 30 mm
 * away or below that level, the outer table stands in for it.
 */
export function seededOpenings(head: Head, seed: number, count: number, landmarks = MNI_LANDMARKS): Asked[] {
  const random = seededRandom(seed);
  const outer = between(head, "skull", "scalp");
  const [inner, scalp] = [between(head, "skull", "brain"), scalpMesh(head)].map((mesh) => new TriangleTree(mesh));
  const areas = areasOf(outer);
  const largest = maximum(areas);
  const openings: Asked[] = [];
  while (openings.length < count) {
    const t = Math.floor(random.uniform() * areas.length);
    const [[a, b, c], u, v] = [corners(outer, t), random.uniform(), random.uniform()];
    const point = addScaled(addScaled(a, subtract(b, a), u), subtract(c, a), v);
    if (u + v > 1 || random.uniform() * largest > areas[t] || !isOnVault(point, landmarks)) continue;
    const skin = scalp.ray(point, normalize(areaVector(outer, t)));
    const isAtHand = skin && skin.distance < 0.03 && isOnVault(skin.position, landmarks);
    const places = [point, inner.nearest(point).position, isAtHand ? skin.position : point];
    openings.push({ center: places[openings.length % 3], diameter: 0.005 + 0.035 * random.uniform() });
  }
  return openings;
}

/** Whether a mesh is one piece with so many rims and no handle: V − E + F = 2 − rims. */
function isOnePiece(mesh: Mesh, rims: number): boolean {
  const { count, ends } = meshEdges(mesh);
  const pieces = new DisjointSets(vertexCount(mesh));
  for (let edge = 0; edge < count; edge++) pieces.join(ends[2 * edge], ends[2 * edge + 1]);
  return pieces.numbered().count === 1 && vertexCount(mesh) - count + triangleCount(mesh) === 2 - rims;
}

/** A triangle's least angle lies between its two longest sides. */
function leastAngleOf(mesh: Mesh): number {
  const sine = areasOf(mesh).reduce((least, area, t) => {
    const sides = corners(mesh, t).map((corner, k, all) => distance(corner, all[(k + 1) % 3]));
    return Math.min(least, (2 * area * Math.min(...sides)) / (sides[0] * sides[1] * sides[2]));
  }, 1);
  return (Math.asin(sine) * 180) / Math.PI;
}

export interface Hole {
  /** Whether it is a single tube from the scalp to the brain. */
  readonly isThrough: boolean;
  /** The point of its mouth, on the outer table, that is nearest to the mouth's centre of mass. */
  readonly middle: Vec3;
  /** The nearest point of the inner table to that. */
  readonly bottom: Vec3;
  /** How much farther that is from the asked centre than the outer table is, in metres. */
  readonly offset: number;
  /** The mouth's greatest width and its area, as shares of those of the asked circle. */
  readonly width: number;
  readonly area: number;
  /** The area on the inner table, as a share of the mouth's. */
  readonly floor: number;
  /** The most that the way through the wall is longer than the shortest way through the skull there, as a ratio. */
  readonly slant: number;
  /** Of any triangle of the head, in degrees. */
  readonly leastAngle: number;
}

/** Measures the one opening of `opened`, which is filled with "plug". */
function measureHole(whole: Head, opened: Head, { center, diameter }: Asked): Hole {
  const [mouth, wall, floor] = ["scalp", "skull", "brain"].map((name) => between(opened, "plug", name));
  const [outer, inner] = ["scalp", "brain"].map((name) => new TriangleTree(between(whole, "skull", name)));
  const isThrough = isOnePiece(mouth, 1) && isOnePiece(wall, 2) && isOnePiece(floor, 1);
  const middle = outer.nearest(centreOfMass(mouth)).position;
  const bottom = inner.nearest(middle).position;
  const points = pointsOf(mouth.vertices);
  const floorTree = new TriangleTree(isThrough ? floor : mouth);
  const rim = pointsOf(wall.vertices).filter((point) => points.some((other) => distance(point, other) === 0));
  return {
    isThrough,
    middle,
    bottom,
    offset: distance(middle, center) - outer.distance(...center),
    width: maximum(points.map((p) => maximum(points.map((q) => distance(p, q))))) / diameter,
    area: areaOf(mouth) / (Math.PI * (diameter / 2) ** 2),
    floor: areaOf(floor) / areaOf(mouth),
    slant: maximum(rim.map((point) => floorTree.distance(...point) / inner.distance(...point))),
    leastAngle: leastAngleOf(headMesh(opened)),
  };
}

/** Cuts an opening, and measures it. */
export async function holeIn(whole: Head, asked: Asked): Promise<Hole> {
  const openings = [{ ...asked, filling: "plug" }];
  const opened = await addDefects(
    whole,
    { openings },
    { plug: { kind: "isotropic", value: 1 } },
    "study.json",
    quietTask,
  );
  return measureHole(whole, opened, asked);
}

/** What is wrong with a hole. */
export function faultsOf({ isThrough, offset, width, area, floor, slant, leastAngle }: Hole): string[] {
  const checks: [boolean, string][] = [
    [isThrough, "is not one hole through the skull"],
    [offset < 0.005, `is ${(offset * 1000).toFixed(1)} mm off its place`],
    [width > 0.9 && width < 1.2, `has ${width.toFixed(2)} of its width`],
    [area > 0.8 && area < 1.4, `has ${area.toFixed(2)} of its area`],
    [floor > 0.1 && floor < 2, `has ${floor.toFixed(2)} of its mouth's area on the inner table`],
    [slant < 2, `has a wall ${slant.toFixed(1)} times as long as the skull is thick`],
    [leastAngle > 5, `has an angle of ${leastAngle.toFixed(1)}°`],
  ];
  return checks.flatMap(([holds, fault]) => (holds ? [] : [fault]));
}
