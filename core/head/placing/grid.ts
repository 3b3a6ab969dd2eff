import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { bounds } from "../../geometry/bounds.js";
import { vertexDistance } from "../../geometry/edges.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { withoutUnusedVertices } from "../../geometry/weld.js";
import { median } from "../../math/statistics.js";
import { conducts, type Head } from "../../model/head.js";
import type { SourceSpace } from "../../model/sources.js";
import type { Task } from "../../task.js";
import { inMm } from "../../units.js";
import { counted, listed } from "../../words.js";
import { insulatingTissue } from "../checks/conductivities.js";
import { tissuesByName, wholeTissueName } from "../checks/names.js";
import { MAX_SOURCES, SAME_POINT } from "../limits.js";
import { locatorOf, selectSurfaces } from "../locate.js";
import { brainTissues, roleOfName } from "../roles.js";

/** Lengths are in metres. */
export interface GridOptions {
  readonly spacing: number;
  /** By default, the brain. */
  readonly tissues?: readonly string[];
  /** The least distance from the boundary of those tissues, taken together. By default half the spacing, and at most 3 mm. */
  readonly margin?: number;
}

/** A brain fills about half of its bounding box. */
const MAX_NODES = 4 * MAX_SOURCES;
/** Fewer points may lie on a lattice by chance, or as a line of probes. */
const LEAST_LATTICE = 100;

/** The multiples of the spacing that lie in the chosen tissues. x runs fastest, and z slowest. */
export function sourceGrid(head: Head, options: GridOptions, file: string, task: Task): SourceSpace {
  const { spacing, margin = Math.min(spacing / 2, 3e-3) } = options;
  const locator = locatorOf(head);
  const brain = head.tissues.filter(({ name }) => roleOfName(name) === "brain");
  // The grid would otherwise go to whatever lies around it.
  if (!options.tissues && brain.length > 0 && !brain.some(conducts))
    throw new InputError(insulatingTissue(brain[0].name, file));
  const chosen = new Set(options.tissues ? tissuesByName(head, options.tissues, file, "The grid") : brainTissues(head));
  const names = listed([...new Set([...chosen].map((tissue) => `"${wholeTissueName(head.tissues[tissue].name)}"`))]);
  const boundary = selectSurfaces(head, ({ inside, outside }) => chosen.has(inside) !== chosen.has(outside));
  const { low, high } = bounds(withoutUnusedVertices(boundary).vertices);
  const first = low.map((value) => Math.ceil(value / spacing));
  const last = high.map((value) => Math.floor(value / spacing));
  const remedy = advise`Check the spacing and its unit${by("sources.grid")}. 5 mm is usual.`;
  if (!(first.reduce((nodes, from, axis) => nodes * (last[axis] - from + 1), 1) <= MAX_NODES)) {
    const cause = `A grid of ${inMm(spacing)} would pass the limit of ${counted(MAX_SOURCES, "source")}.`;
    throw new InputError({ file, cause, ...remedy });
  }
  const onSurface = 2 * SAME_POINT * locator.size;
  const clearance = Math.max(margin, onSurface);
  const tree = new TriangleTree(boundary);
  const hasInnerSurfaces = head.surfaces.some(({ inside, outside }) => chosen.has(inside) && chosen.has(outside));
  const positions: number[] = [];
  for (let k = first[2]; k <= last[2]; k++) {
    for (let j = first[1]; j <= last[1]; j++) {
      const [y, z] = [j * spacing, k * spacing];
      // The boundary lies beyond `free` along the row, so until then the side need not be looked up again.
      let [free, isInside] = [-Infinity, false];
      for (let i = first[0]; i <= last[0]; i++) {
        const x = i * spacing;
        if (x + clearance >= free) {
          const room = tree.distance(x, y, z, clearance + 8 * spacing);
          if (room < clearance) continue;
          if (x >= free) isInside = tree.contains([x, y, z]);
          free = x + room;
        }
        if (isInside && !(hasInnerSurfaces && locator.tree.distance(x, y, z, 2 * onSurface) < onSurface))
          positions.push(x, y, z);
      }
    }
  }
  const grid = `grid of ${inMm(spacing)} in ${names}, at least ${inMm(margin)} from its boundary,`;
  if (positions.length === 0) throw new InputError({ file, cause: `A ${grid} has no point.`, ...remedy });
  task.note(`The ${grid} has ${counted(positions.length / 3, "source")}.`);
  return { positions: Float64Array.from(positions), spacing };
}

/** The spacing of points that are listed along the rows of a cubic lattice, even with gaps. Undefined for any others. */
export function latticeSpacing(positions: Float64Array): number | undefined {
  if (positions.length < 3 * LEAST_LATTICE) return undefined;
  const steps = new Float64Array(positions.length / 3 - 1).map((_, s) => vertexDistance(positions, s, s + 1));
  const spacing = median(steps);
  const offLattice = (value: number, i: number): boolean => {
    const cells = (value - positions[i % 3]) / spacing;
    return !(Math.abs(cells - Math.round(cells)) < 0.01);
  };
  return positions.some(offLattice) ? undefined : spacing;
}
