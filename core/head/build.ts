import { advise, by } from "../advice.js";
import { refuse, type Problem } from "../errors.js";
import { findHandles } from "../geometry/handles.js";
import { matrixOf } from "../geometry/matrix3.js";
import { findRegions, type Regions } from "../geometry/regions.js";
import { TriangleTree } from "../geometry/triangle-tree.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import { maximum } from "../math/statistics.js";
import type { Conductivity } from "../model/conductivity.js";
import { OUTSIDE, type Head, type Surface, type Tissue } from "../model/head.js";
import { warnWith, type Task } from "../task.js";
import { placeInMm, type LengthUnit } from "../units.js";
import { counted } from "../words.js";
import { checkConductivities, checkInsulators } from "./checks/conductivities.js";
import { checkCrossings } from "./checks/crossings.js";
import { closedSurfaces, draftHead, draftSurface, type DeclaredSurface, type HeadDraft } from "./checks/draft.js";
import { warnOfGaps } from "./checks/gaps.js";
import { checkNames } from "./checks/names.js";
import { checkConnection, checkInsideOut, fillRegions } from "./checks/orientation.js";
import { checkHeadSize, checkNumbers, checkRelativeSizes, surfaceSizes } from "./checks/sizes.js";
import { checkClosure, checkDuplicates, checkFlatTriangles, checkTouching } from "./checks/topology.js";
import { SAME_POINT } from "./limits.js";

export type { DeclaredSurface };

export interface BuildOptions {
  /** The study, for problems that no one surface has. */
  readonly file?: string;
  /** The study's, for remedies that give a length or blame a unit. */
  readonly units?: LengthUnit;
  /** The surfaces were cut from volumes, so they may be tiny, have handles, and touch each other in a point. */
  readonly derived?: boolean;
  /** This is only a shape to cut into a head, so it may have any size and several pieces. */
  readonly isPart?: boolean;
}

const AIR: Conductivity = { kind: "insulator" };

function normalised(conductivity: Conductivity): Conductivity {
  if (conductivity.kind === "isotropic" && conductivity.value === 0) return AIR;
  if (conductivity.kind !== "tensor") return conductivity;
  const { tensor } = conductivity;
  return { kind: "tensor", tensor: matrixOf((i, j) => (tensor[i][j] + tensor[j][i]) / 2) };
}

/**
 * Checks surfaces and joins them into a head. They may come in any order and be wound in any way: which tissue lies on
 * which side is found from the geometry. The tissue "air" needs no entry, and tissues that no surface bounds are left out.
 */
export function buildHead(
  tissues: Record<string, Conductivity>,
  surfaces: readonly DeclaredSurface[],
  task: Task,
  { file = "head", units, derived = false, isPart = false }: BuildOptions = {},
): Head {
  const known = new Map<string, Conductivity>([["air", AIR], ...Object.entries(tissues)]);
  const problems = checkConductivities(
    [...known].filter(([, given]) => normalised(given) !== AIR),
    file,
    task,
  );
  for (const [name, given] of known) known.set(name, normalised(given));
  const insulates = (name: string): boolean => known.get(name)?.kind === "insulator";
  const refuseWith = (found: Problem[]): void => refuse(found.length > 0 ? [...problems, ...found] : []);

  refuseWith([...checkNames(known, surfaces, file), ...checkNumbers(surfaces)]);
  const sizes = surfaceSizes(surfaces);
  const size = maximum(sizes);
  if (!isPart && !derived) refuseWith(checkRelativeSizes(surfaces, sizes));
  if (!isPart) refuseWith(checkHeadSize(size, file, units, task));

  const draft = draftHead(surfaces, SAME_POINT * size, task);
  refuseWith(checkDuplicates(draft));
  const closed = closedSurfaces(draft);
  const tree = new TriangleTree(draft.mesh);
  const flat = checkFlatTriangles(draft);
  const crossings = flat.length > 0 ? [] : checkCrossings(draft, tree, closed, units);
  const touching = derived || crossings.length > 0 ? [] : checkTouching(draft, closed);
  refuseWith([...checkClosure(draft), ...flat, ...crossings, ...touching]);

  const regions = findRegions(tree, draft.edges);
  const filling = fillRegions(draft, regions, insulates);
  refuse([
    ...problems,
    ...checkInsideOut(draft, filling, closed),
    ...(isPart
      ? []
      : checkInsulators(
          [...new Set(filling.tissueOf)].filter(insulates),
          checkConnection(draft, filling, insulates),
          file,
          task,
        )),
  ]);
  if (!derived) {
    warnOfHandles(draft, closed, task);
    warnOfGaps(draft, tree, closed, size, task);
  }
  return orientedHead(draft, regions, filling.tissueOf, known);
}

function warnOfHandles(draft: HeadDraft, closed: readonly boolean[], task: Task): void {
  draft.surfaces.forEach(({ name }, surface) => {
    const handles = closed[surface] && findHandles(withoutUnusedVertices(draftSurface(draft, surface)));
    if (!handles) return;
    warnWith(
      task,
      `${name}: The surface has ${counted(handles.count, "handle")}, a tunnel or bridge, near ${placeInMm(handles.position)}. It is solved as it is.`,
      advise`If the anatomy has none there, a repair removes a small one${by("repair")}.`,
    );
  });
}

/** Winds every triangle from `inside` to `outside`, and parts the air around the head from enclosed air of its name. */
function orientedHead(
  { surfaces, mesh }: HeadDraft,
  { regionOf, outer }: Regions,
  tissueOf: readonly string[],
  known: ReadonlyMap<string, Conductivity>,
): Head {
  const enclosed = new Set(tissueOf.filter((_, region) => region !== outer));
  const names = [...known.keys()].filter((name) => enclosed.has(name));
  const tissues: Tissue[] = [
    { name: tissueOf[outer], conductivity: AIR },
    ...names.map((name) => ({
      name: name === tissueOf[outer] ? `enclosed ${name}` : name,
      conductivity: known.get(name) ?? AIR,
    })),
  ];
  const numbers = new Map(names.map((name, i) => [name, i + 1]));
  const indexOf = tissueOf.map((name, region) => (region === outer ? OUTSIDE : (numbers.get(name) ?? OUTSIDE)));
  const parts = new Map<number, Omit<Surface, "triangles"> & { corners: number[] }>();
  mesh.surfaceOf.forEach((surface, t) => {
    const [front, back] = [regionOf[2 * t], regionOf[2 * t + 1]];
    const { name, outside } = surfaces[surface];
    const facesOut = front === outer || (back !== outer && tissueOf[front] === outside);
    const key = 2 * surface + (front === outer || back === outer ? 1 : 0);
    let part = parts.get(key);
    if (!part) {
      part = { name, inside: indexOf[facesOut ? back : front], outside: indexOf[facesOut ? front : back], corners: [] };
      parts.set(key, part);
    }
    for (let k = 0; k < 3; k++) part.corners.push(mesh.triangles[3 * t + (facesOut ? k : 2 - k)]);
  });
  return {
    tissues,
    vertices: mesh.vertices,
    surfaces: [...parts.values()].map(({ corners, ...part }) => ({ ...part, triangles: Uint32Array.from(corners) })),
  };
}

/** The tissues and surfaces that would build this head again, for steps that change them. */
export function declaration(head: Head): { tissues: Record<string, Conductivity>; surfaces: DeclaredSurface[] } {
  return {
    tissues: Object.fromEntries(head.tissues.map(({ name, conductivity }) => [name, conductivity])),
    surfaces: head.surfaces.map(({ name, inside, outside, triangles }) => ({
      name,
      mesh: withoutUnusedVertices({ vertices: head.vertices, triangles }),
      inside: head.tissues[inside].name,
      outside: head.tissues[outside].name,
      unordered: true,
    })),
  };
}
