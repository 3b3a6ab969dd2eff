import { advise, by } from "../../advice.js";
import type { Problem } from "../../errors.js";
import { extent, meanPoint, pickPoints } from "../../geometry/bounds.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { nextSide, sidesOf, triangleOf, vertexDistance } from "../../geometry/edges.js";
import { areaVector, centroid, triangleCount, vertexCount } from "../../geometry/mesh.js";
import { norm, pointAt } from "../../geometry/vector.js";
import { grouped } from "../../math/groups.js";
import { inMm, placeInMm } from "../../units.js";
import { counted, listed } from "../../words.js";
import type { HeadDraft } from "./draft.js";

/** A triangle whose height is under this share of its base has no normal to speak of. */
const FLAT = 1e-7;

/** Triangles that are given twice, in one surface or in two. */
export function checkDuplicates({ surfaces, mesh, edges }: HeadDraft): Problem[] {
  const twins = new Map<number, number>();
  for (let edge = 0; edge < edges.count; edge++) {
    const seen = edges.start[edge + 1] - edges.start[edge] > 2 ? new Map<number, number>() : undefined;
    for (let slot = edges.start[edge]; seen && slot < edges.start[edge + 1]; slot++) {
      const side = edges.sides[slot];
      const tip = mesh.triangles[nextSide(nextSide(side))];
      const twin = seen.get(tip);
      if (twin === undefined) seen.set(tip, triangleOf(side));
      else twins.set(triangleOf(side), twin);
    }
  }
  const groups = grouped(twins, (pair) => pair.map((triangle) => mesh.surfaceOf[triangle]).join());
  return [...groups.values()].map((pairs) => {
    const [surface, other] = pairs[0].map((triangle) => surfaces[mesh.surfaceOf[triangle]]);
    const position = centroid(mesh, pairs[0][0]);
    const where = `${counted(pairs.length, "duplicate face")}, the first at ${placeInMm(position)}`;
    const [cause, remedy] =
      surface === other
        ? [`The surface has ${where}.`, advise`Remove them by a repair${by("repair")}.`]
        : [
            `The surface coincides with ${other.name}: they have ${where}.`,
            advise`List each surface once. Where two tissues share a wall, give the wall as an open patch of its own, or part two closed surfaces, such as white and pial, by a repair${by("repair")}.`,
          ];
    return { file: surface.name, cause, ...remedy, position };
  });
}

export function checkFlatTriangles({ surfaces, mesh }: HeadDraft): Problem[] {
  const flat: number[] = [];
  for (let t = 0; t < triangleCount(mesh); t++) {
    let base = 0;
    for (let side = 3 * t; side < 3 * t + 3; side++)
      base = Math.max(base, vertexDistance(mesh.vertices, mesh.triangles[side], mesh.triangles[nextSide(side)]));
    if (2 * norm(areaVector(mesh, t)) < FLAT * base * base) flat.push(t);
  }
  return [...grouped(flat, (t) => mesh.surfaceOf[t])].map(([surface, triangles]) => {
    const position = centroid(mesh, triangles[0]);
    const cause = `The surface has ${counted(triangles.length, "triangle")} without area, the first at ${placeInMm(position)}.`;
    return { file: surfaces[surface].name, cause, ...advise`Resample it by a repair${by("repair")}.`, position };
  });
}

/** The tissues that have an odd number of triangles at an edge. A closed boundary has an even number at each. */
function openTissues({ surfaces, mesh, edges }: HeadDraft, edge: number): string[] {
  const at = edges.start[edge];
  const surfaceAt = (slot: number): number => mesh.surfaceOf[triangleOf(edges.sides[slot])];
  if (edges.start[edge + 1] - at === 2 && surfaceAt(at) === surfaceAt(at + 1)) return [];
  const odd = new Set<string>();
  for (let slot = at; slot < edges.start[edge + 1]; slot++) {
    const { inside, outside } = surfaces[surfaceAt(slot)];
    for (const tissue of [inside, outside]) if (!odd.delete(tissue)) odd.add(tissue);
  }
  return [...odd].sort();
}

/** Holes, and patches that do not meet as their tissues require. */
export function checkClosure(draft: HeadDraft): Problem[] {
  const { surfaces, mesh, edges } = draft;
  const open: { edge: number; tissues: string[]; names: string[] }[] = [];
  for (let edge = 0; edge < edges.count; edge++) {
    const tissues = openTissues(draft, edge);
    if (tissues.length === 0) continue;
    const names = Array.from(sidesOf(edges, edge), (side) => surfaces[mesh.surfaceOf[triangleOf(side)]].name);
    open.push({ edge, tissues, names });
  }
  const groups = grouped(open, ({ tissues, names }) => JSON.stringify([tissues, names]));
  return [...groups.values()].map((group) => {
    const rims = new DisjointSets(vertexCount(mesh));
    for (const { edge } of group) rims.join(edges.ends[2 * edge], edges.ends[2 * edge + 1]);
    const holes = [...grouped(group, ({ edge }) => rims.find(edges.ends[2 * edge])).values()];
    const largest = holes.reduce((a, b) => (b.length > a.length ? b : a));
    const rim = largest.flatMap(({ edge }) => [edges.ends[2 * edge], edges.ends[2 * edge + 1]]);
    const points = pickPoints(mesh.vertices, rim);
    const { tissues, names } = group[0];
    const which = `${listed(tissues.map((name) => `"${name}"`))} ${tissues.length > 1 ? "do" : "does"} not close`;
    const size = `${counted(largest.length, "edge")}, ${inMm(extent(points))} across`;
    const position = names.length === 1 ? meanPoint(points) : pointAt(points, 0);
    const files = [...new Set(names)];
    const [cause, remedy] =
      names.length === 1
        ? [
            `The surface is open, so ${which}: it has ${counted(holes.length, "hole")}${holes.length > 1 ? ", the largest" : ""} of ${size}, at ${placeInMm(position)}.`,
            advise`Close it by a repair${by("repair")}. If it is a patch, the patches that it meets must have the same vertices along its rim.`,
          ]
        : [
            `${which} where ${names.length} triangles of ${listed(files)} meet at each of ${size}, at ${placeInMm(position)}.`,
            files.length > 1
              ? advise`Check the tissues on either side of these patches${by("head.surfaces")}, and that none is missing.`
              : advise`Remove the stray faces by a repair${by("repair")}.`,
          ];
    return { file: names[0], cause, ...remedy, position };
  });
}

/** A closed surface that shares a vertex with another leaves no thickness between them, and current would leak there. */
export function checkTouching({ surfaces, mesh }: HeadDraft, closed: readonly boolean[]): Problem[] {
  const owner = new Int32Array(vertexCount(mesh)).fill(-1);
  const problems = new Map<string, Problem>();
  mesh.triangles.forEach((vertex, side) => {
    const surface = mesh.surfaceOf[triangleOf(side)];
    if (owner[vertex] < 0) owner[vertex] = surface;
    const other = owner[vertex];
    if (other === surface || !(closed[surface] || closed[other]) || problems.has(`${surface} ${other}`)) return;
    const position = pointAt(mesh.vertices, vertex);
    problems.set(`${surface} ${other}`, {
      file: surfaces[other].name,
      cause: `The surface touches ${surfaces[surface].name} at ${placeInMm(position)}, with no tissue between them.`,
      ...advise`Part them by a repair${by("repair")}. Only open patches may share vertices.`,
      position,
    });
  });
  return [...problems.values()];
}
