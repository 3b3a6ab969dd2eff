import { advise, by, type Remedy } from "../../advice.js";
import type { Problem } from "../../errors.js";
import { extent } from "../../geometry/bounds.js";
import { crossingPairs } from "../../geometry/crossings.js";
import { areaVector, centroid, corners, type Mesh } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, normalize, pointAt, subtract, type Vec3 } from "../../geometry/vector.js";
import { grouped } from "../../math/groups.js";
import { inMm, METRES_PER, placeInMm, type LengthUnit } from "../../units.js";
import { counted } from "../../words.js";
import { LARGEST_REPAIR } from "../limits.js";
import { draftSurface, type DeclaredSurface, type HeadDraft } from "./draft.js";

/** Enough to describe a crossing. A scrambled mesh has billions. */
const MOST_PAIRS = 5000;
const MOST_PROBES = 20_000;
/** The "separate" that is advised, as a multiple of the crossing's depth, and at least as a share of the head's size. */
const SEPARATION_ROOM = 3;
const LEAST_SEPARATION = 0.005;

interface Poke {
  readonly depth: number;
  readonly position: Vec3;
}

const deeper = (a: Poke, b: Poke): Poke => (b.depth > a.depth ? b : a);

/** How far one triangle reaches through the plane of another, on the side where it reaches less. */
function pokeThroughPlane(mesh: Mesh, triangle: number, plane: number): Poke {
  const normal = normalize(areaVector(mesh, plane));
  const heights = corners(mesh, triangle).map((corner) => dot(subtract(corner, centroid(mesh, plane)), normal));
  return { depth: Math.min(Math.max(...heights), -Math.min(...heights)), position: centroid(mesh, triangle) };
}

/** The vertex that is farthest on the wrong side of a closed surface: the side that has fewer of them. */
function pokeThroughSurface(mesh: Mesh, closed: Mesh): Poke[] {
  const tree = new TriangleTree(closed);
  const vertices = [...new Set(mesh.triangles)];
  const stride = Math.ceil(vertices.length / MOST_PROBES);
  const points = vertices.filter((_, i) => i % stride === 0).map((vertex) => pointAt(mesh.vertices, vertex));
  const sides = [...grouped(points, (point) => tree.contains(point)).values()].sort((a, b) => a.length - b.length);
  return sides.length < 2 ? [] : sides[0].map((position) => ({ depth: tree.distance(...position), position }));
}

/** `repair` moves only closed surfaces that a study lists, and "separate" needs only one of the two to be closed. */
function remedyFor(
  pair: DeclaredSurface[],
  closed: boolean[],
  depth: number,
  size: number,
  units?: LengthUnit,
): Remedy {
  const isListed = pair.every(({ unordered }) => !unordered);
  if (pair[0] === pair[1])
    return isListed ? advise`Untangle it by a repair${by("repair")}, or mesh it again.` : advise`Mesh it again.`;
  if (depth > LARGEST_REPAIR * size || !closed.includes(true))
    return advise`Check that both files have one frame and unit, or mesh the head again.`;
  const length = Math.max(SEPARATION_ROOM * depth, LEAST_SEPARATION * size);
  const onLoading = by("head.separate", units && Number((length / METRES_PER[units]).toPrecision(1)));
  return isListed && !closed.includes(false)
    ? advise`Mend it by a repair${by("repair")}, or part them on every loading${onLoading}.`
    : advise`Part them on every loading${onLoading}.`;
}

export function checkCrossings(
  draft: HeadDraft,
  tree: TriangleTree,
  closed: readonly boolean[],
  units?: LengthUnit,
): Problem[] {
  const { surfaces, mesh } = draft;
  const all = crossingPairs(tree, MOST_PAIRS);
  const groups = grouped(all, (pair) => pair.map((triangle) => mesh.surfaceOf[triangle]).join());
  return [...groups.values()].map((pairs) => {
    const [a, b] = pairs[0].map((triangle) => mesh.surfaceOf[triangle]);
    const count = `${all.length < MOST_PAIRS ? "" : "at least "}${counted(pairs.length, "pair")} of triangles`;
    const [first, second] = [draftSurface(draft, a), draftSurface(draft, b)];
    const bothClosed = a !== b && closed[a] && closed[b];
    const vertices = bothClosed ? [...pokeThroughSurface(first, second), ...pokeThroughSurface(second, first)] : [];
    const pokes = vertices.length > 0 ? vertices : pairs.map(([s, t]) => pokeThroughPlane(mesh, s, t));
    const { depth, position } = pokes.reduce(deeper);
    return {
      file: surfaces[a].name,
      cause:
        `The surface crosses ${a === b ? "itself" : surfaces[b].name} (${count} intersect), ` +
        `by up to ${inMm(Math.max(0, depth))} at ${placeInMm(position)}.`,
      ...remedyFor([surfaces[a], surfaces[b]], [closed[a], closed[b]], depth, extent(mesh.vertices), units),
      position,
    };
  });
}
