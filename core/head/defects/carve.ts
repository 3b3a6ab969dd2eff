import { InputError, keep, type Problem } from "../../errors.js";
import { corefine } from "../../geometry/cut/corefine.js";
import { Patchwork } from "../../geometry/cut/patchwork.js";
import { tidy } from "../../geometry/cut/tidy.js";
import { DegenerateCut } from "../../geometry/cut/triangulate.js";
import { DisjointSets } from "../../geometry/disjoint-sets.js";
import { meshEdges, triangleOf } from "../../geometry/edges.js";
import { areaVector, centroid, triangleCount, vertexCount, type Mesh } from "../../geometry/mesh.js";
import { refineTo } from "../../geometry/remesh/refine.js";
import { SKEW_DIRECTIONS, TriangleTree } from "../../geometry/triangle-tree.js";
import { norm, type Vec3 } from "../../geometry/vector.js";
import { joinMeshes } from "../../geometry/weld.js";
import type { Conductivity } from "../../model/conductivity.js";
import type { Head } from "../../model/head.js";
import { quietTask } from "../../task.js";
import { listed } from "../../words.js";
import { buildHead, declaration, type DeclaredSurface } from "../build.js";
import { locatorOf } from "../locate.js";

/** Within a closed shape, some tissues give way to another. */
export interface Carving {
  /** For messages, and for the new surfaces. */
  readonly name: string;
  /** Wound outward. */
  readonly shape: Mesh;
  /** The part of the shape near which the head needs small triangles. */
  readonly focus: Mesh;
  /** The length of edges there. */
  readonly edge: number;
  readonly replaces: readonly number[];
  readonly filling: { readonly name: string; readonly conductivity: Conductivity };
}

/** Edges may be this much longer than the wanted length at the cut, and grow by this much with each unit of distance. */
const SLACK = 1.5;
const GRADING = 0.5;
/** The shape is shifted by this share of an edge, so that it meets no vertex or edge of a symmetric head exactly. */
const NUDGE = 2e-3;

/** For each triangle, the answer for a point of its piece: what it reaches without crossing a junction or a label. */
function askEachPiece<T>(mesh: Mesh, labelOf: Int32Array, ask: (point: Vec3, label: number) => T): T[] {
  const edges = meshEdges(mesh);
  const pieces = new DisjointSets(triangleCount(mesh));
  for (let edge = 0; edge < edges.count; edge++) {
    const [a, b] = [0, 1].map((k) => triangleOf(edges.sides[edges.start[edge] + k]));
    if (edges.start[edge + 1] - edges.start[edge] === 2 && labelOf[a] === labelOf[b]) pieces.join(a, b);
  }
  const { setOf } = pieces.numbered();
  const largest: number[] = [];
  setOf.forEach((piece, t) => {
    if (!(piece in largest) || norm(areaVector(mesh, t)) > norm(areaVector(mesh, largest[piece]))) largest[piece] = t;
  });
  const answers = largest.map((t) => ask(centroid(mesh, t), labelOf[t]));
  return Array.from(setOf, (piece) => answers[piece]);
}

/** Cuts the surfaces and the shape along each other, and gives every piece its two tissues. */
function cutSurfaces(head: Head, fine: Mesh, surfaceOf: Int32Array, carving: Carving): DeclaredSurface[] {
  const { shape, filling } = carving;
  const replaces = carving.replaces.filter((tissue) => head.tissues[tissue].name !== filling.name);
  const SHAPE = head.surfaces.length;
  const isCut = head.surfaces.map(({ inside, outside }) => replaces.includes(inside) || replaces.includes(outside));
  const whole = joinMeshes([fine, shape]);
  const label = (t: number): number => surfaceOf[t] ?? SHAPE;
  const cut = corefine(whole, (a, b) => label(Math.max(a, b)) === SHAPE && isCut[label(Math.min(a, b))]);

  const shapeTree = new TriangleTree(shape);
  const nameOf = (tissue: number): string => head.tissues[tissue].name;
  const patches: Omit<DeclaredSurface, "mesh">[] = [];
  const patchNumber = (name: string, inside: string, outside: string): number => {
    if (inside === outside) return -1;
    const known = patches.findIndex((p) => p.name === name && p.inside === inside && p.outside === outside);
    return known >= 0 ? known : patches.push({ name, inside, outside, unordered: true }) - 1;
  };
  const patchOf = askEachPiece(cut, cut.parentOf.map(label), (point, surface) => {
    if (surface === SHAPE) {
      const tissue = locatorOf(head).tissueAt(point);
      return replaces.includes(tissue) ? patchNumber(carving.name, filling.name, nameOf(tissue)) : -1;
    }
    const { name, inside, outside } = head.surfaces[surface];
    if (!isCut[surface] || !shapeTree.contains(point)) return patchNumber(name, nameOf(inside), nameOf(outside));
    const filled = (tissue: number): string => (replaces.includes(tissue) ? filling.name : nameOf(tissue));
    return patchNumber(`${name} at ${carving.name}`, filled(inside), filled(outside));
  });
  if (!patches.some(({ name }) => name.endsWith(carving.name))) return [];

  const triangles = cut.triangles.filter((_, side) => patchOf[triangleOf(side)] >= 0);
  const work = new Patchwork(
    { vertices: cut.vertices, triangles },
    patchOf.filter((patch) => patch >= 0),
  );
  const added = Array.from({ length: vertexCount(cut) - vertexCount(whole) }, (_, k) => vertexCount(whole) + k);
  tidy(work, added, carving.edge);
  return [...work.patches()].sort(([a], [b]) => a - b).map(([patch, mesh]) => ({ ...patches[patch], mesh }));
}

export function carve(head: Head, carving: Carving, file: string): Head {
  const { name, shape, edge, replaces, filling } = carving;
  const { mesh } = locatorOf(head);
  const focus = new TriangleTree(carving.focus);
  const fine = refineTo(mesh, (point, length) => SLACK * edge + GRADING * focus.distance(...point, length / GRADING));
  const surfaceOf = fine.parentOf.map((parent) => mesh.surfaceOf[parent]);
  const tissues = { ...declaration(head).tissues, [filling.name]: filling.conductivity };
  const problems: Problem[] = [];
  for (const [attempt, direction] of SKEW_DIRECTIONS.slice(0, 4).entries()) {
    const vertices = shape.vertices.map((value, i) => value + NUDGE * 2 ** attempt * edge * direction[i % 3]);
    try {
      const surfaces = cutSurfaces(head, fine, surfaceOf, { ...carving, shape: { ...shape, vertices } });
      if (surfaces.length > 0) return buildHead(tissues, surfaces, quietTask, { file, derived: true });
    } catch (error) {
      if (!(error instanceof DegenerateCut)) keep(problems, error);
      continue;
    }
    const names = listed(replaces.map((tissue) => `"${head.tissues[tissue].name}"`));
    const cause = `The ${name} changes nothing: it holds none of ${names} to fill with "${filling.name}".`;
    throw new InputError({ file, cause, remedy: "Check its place, its frame and unit, and its filling." });
  }
  throw new InputError({
    file,
    cause: `The ${name} could not be cut into the head. ${problems.at(-1)?.cause ?? ""}`.trim(),
    remedy: "Move or resize it a little, so that it does not graze a surface or cut off a piece of tissue.",
    position: problems.at(-1)?.position,
  });
}
