// A tissue whose tensor varies, as connected regions with one tensor each. The least uniform region is cut in two, again
// and again, while the budget lasts. Then neighbours that came out alike are merged.
import { DegenerateCut } from "../../geometry/cut/triangulate.js";
import { symmetricEigen } from "../../geometry/matrix3.js";
import { distance, pointAt } from "../../geometry/vector.js";
import { grouped } from "../../math/groups.js";
import { median } from "../../math/statistics.js";
import type { Conductivity } from "../../model/conductivity.js";
import type { Head } from "../../model/head.js";
import { checkpoint, quietTask, type Task } from "../../task.js";
import { buildHead } from "../build.js";
import { locatorOf } from "../locate.js";
import { meanLogarithm, partingPlanes, scatterOf, squaredDifference, tensorOfLogarithm, type Cell } from "./cells.js";
import { madeSurfaceName } from "./made.js";
import { intoPieces, type Pieces } from "./pieces.js";
import { borders, edgeKey, meshOf, unknownsIn, type Solid } from "./solid.js";
import { withWall } from "./wall.js";

/** Tensors this close, which is 1.4° of direction at 10:1, are not worth a wall. */
const ALIKE = 0.08;
/** The walls' edges are as long as those around the tissue, within these shares of the head's size. */
const [FINEST_EDGE, COARSEST_EDGE] = [0.03, 0.05];
/** In edges: the least thickness of a region, and the side of the smallest. */
const [THINNEST, SMALLEST] = [0.6, 0.9];
/** A rim that snaps less is flatter, and so less likely to cross a fold, but it leaves worse triangles. */
const SNAPS = [0.33, 0.18];
const PLANES_TRIED = 4;

interface Region {
  readonly cells: readonly Cell[];
  /** 0 once it is uniform, or cannot be cut. */
  need: number;
}

export interface Division {
  readonly head: Head;
  readonly regions: number;
  readonly unknowns: number;
  /** The share of the tensors' variance that the regions hold, and the root mean square of what they leave. */
  readonly explained: number;
  readonly residual: number;
}

function solidOf(head: Head): Solid {
  const { triangles, surfaceOf } = locatorOf(head).mesh;
  return {
    points: Array.from({ length: head.vertices.length / 3 }, (_, vertex) => pointAt(head.vertices, vertex)),
    facets: Array.from(surfaceOf, (surface, t) => {
      const { inside, outside } = head.surfaces[surface];
      return { corners: pointAt(triangles, t), inside, outside, surface };
    }),
  };
}

function regionOf(cells: readonly Cell[]): Region {
  const scatter = scatterOf(cells);
  return { cells, need: scatter > (ALIKE / 2) ** 2 * cells.length ? scatter : 0 };
}

/** A piece that is too small to hold a cell takes the nearest one. */
function regionsOf({ solid, regionAt }: Pieces, cells: readonly Cell[], first: number): Map<number, Region> {
  const regions = new Map<number, Region>();
  for (const [region, own] of grouped(cells, ({ point }) => regionAt(point)))
    if (region !== undefined) regions.set(region, regionOf(own));
  for (const { inside, outside, corners } of solid.facets) {
    for (const region of [inside, outside]) {
      if (region < first || regions.has(region)) continue;
      const away = ({ point }: Cell): number => distance(point, solid.points[corners[0]]);
      regions.set(region, regionOf([cells.reduce((a, b) => (away(b) < away(a) ? b : a))]));
    }
  }
  return regions;
}

function cutInTwo(
  solid: Solid,
  region: number,
  { cells }: Region,
  first: number,
  edge: number,
): { solid: Solid; regions: Map<number, Region> } | undefined {
  for (const plane of partingPlanes(cells, THINNEST * edge).slice(0, PLANES_TRIED)) {
    for (const snap of SNAPS) {
      try {
        const pieces = intoPieces(withWall(solid, region, plane, edge, snap), region, first, (SMALLEST * edge) ** 3);
        const regions = regionsOf(pieces, cells, first);
        if (regions.size > 1) return { solid: pieces.solid, regions };
        break;
      } catch (error) {
        if (!(error instanceof DegenerateCut)) throw error;
      }
    }
  }
  return undefined;
}

/** Merges the most alike of the neighbouring regions, in `regions`, while any are alike. */
function mergeAlike(solid: Solid, regions: Map<number, Region>): Solid {
  const means = new Map([...regions].map(([region, { cells }]) => [region, meanLogarithm(cells)]));
  for (let { facets } = solid; ;) {
    let [kept, lost, least] = [-1, -1, ALIKE ** 2];
    for (const { inside, outside, surface } of facets) {
      if (surface !== undefined) continue;
      const difference = squaredDifference(means.get(inside) ?? [], means.get(outside) ?? []);
      if (difference < least) [kept, lost, least] = [inside, outside, difference];
    }
    if (kept < 0) return { ...solid, facets };
    const cells = [kept, lost].flatMap((region) => regions.get(region)?.cells ?? []);
    regions.set(kept, { cells, need: 0 }).delete(lost);
    means.set(kept, meanLogarithm(cells));
    const renamed = (region: number): number => (region === lost ? kept : region);
    facets = facets
      .map((facet) =>
        borders(facet, lost) ? { ...facet, inside: renamed(facet.inside), outside: renamed(facet.outside) } : facet,
      )
      .filter(({ inside, outside }) => inside !== outside);
  }
}

function conductivityOf(cells: readonly Cell[]): Conductivity {
  const tensor = tensorOfLogarithm(meanLogarithm(cells));
  const [least, middle, greatest] = symmetricEigen(tensor).values;
  return greatest - least < 1e-5 * greatest ? { kind: "isotropic", value: middle } : { kind: "tensor", tensor };
}

function headOf(head: Head, tissue: number, solid: Solid, regions: Map<number, Region>, file: string): Head {
  const { name } = head.tissues[tissue];
  const tissues = new Map(head.tissues.entries());
  [...regions].forEach(([region, { cells }], k) =>
    tissues.set(region, { name: `${name} #${k + 1}`, conductivity: conductivityOf(cells) }),
  );
  const nameOf = (index: number): string => tissues.get(index)?.name ?? "";
  const patches = grouped(
    solid.facets,
    ({ inside, outside, surface }) => `${surface} ${edgeKey(Math.min(inside, outside), Math.max(inside, outside))}`,
  );
  const surfaces = [...patches.values()].map((facets) => {
    const [{ inside, outside, surface }] = facets;
    return {
      name:
        surface === undefined ? madeSurfaceName(`${nameOf(inside)} | ${nameOf(outside)}`) : head.surfaces[surface].name,
      mesh: meshOf(
        solid.points,
        facets.map(({ corners }) => corners),
      ),
      inside: nameOf(inside),
      outside: nameOf(outside),
      unordered: true as const,
    };
  });
  const conductivities = Object.fromEntries([...tissues.values()].map((each) => [each.name, each.conductivity]));
  return buildHead(conductivities, surfaces, quietTask, { file, derived: true });
}

/** Divides a tissue, given as equal cells, into regions that add at most `budget` unknowns. No surface moves. */
export async function divideTissue(
  head: Head,
  tissue: number,
  { cells, budget, file }: { cells: readonly Cell[]; budget: number; file: string },
  task: Task,
): Promise<Division> {
  let solid = solidOf(head);
  const [before, { size }] = [unknownsIn(solid), locatorOf(head)];
  const lengths = solid.facets
    .filter((facet) => borders(facet, tissue))
    .map(({ corners: [a, b] }) => distance(solid.points[a], solid.points[b]));
  const edge = Math.max(FINEST_EDGE * size, Math.min(COARSEST_EDGE * size, median(lengths)));
  const scatter = scatterOf(cells);
  let regions = new Map([[tissue, regionOf(cells)]]);
  if (regionOf(cells).need > 0) {
    // The tissue may be in several pieces already, such as two hemispheres.
    const pieces = intoPieces(solid, tissue, head.tissues.length, 0);
    [solid, regions] = [pieces.solid, regionsOf(pieces, cells, head.tissues.length)];
  }
  for (let next = head.tissues.length + regions.size, overruns = 0; overruns < PLANES_TRIED;) {
    await checkpoint(task, "Dividing the white matter", (unknownsIn(solid) - before) / budget);
    const [number, region] = [...regions].reduce((a, b) => (b[1].need > a[1].need ? b : a));
    if (region.need === 0) break;
    region.need = 0;
    const cut = cutInTwo(solid, number, region, next, edge);
    if (!cut) continue;
    if (unknownsIn(cut.solid) - before > budget) {
      overruns++;
      continue;
    }
    solid = cut.solid;
    regions.delete(number);
    for (const [piece, own] of cut.regions) regions.set(piece, own);
    next += cut.regions.size;
  }
  solid = mergeAlike(solid, regions);

  const left = [...regions.values()].reduce((sum, region) => sum + scatterOf(region.cells), 0);
  const measures = { regions: regions.size, explained: 1 - left / scatter, residual: Math.sqrt(left / cells.length) };
  if (regions.size > 1)
    return { ...measures, head: headOf(head, tissue, solid, regions, file), unknowns: unknownsIn(solid) - before };
  const tissues = head.tissues.with(tissue, { ...head.tissues[tissue], conductivity: conductivityOf(cells) });
  return { ...measures, head: { ...head, tissues }, unknowns: 0 };
}
