import { InputError } from "../errors.js";
import { bounds } from "../geometry/bounds.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import type { Task } from "../task.js";
import { inMm } from "../units.js";
import { tissuesByName } from "./checks/names.js";
import type { Head } from "./head.js";
import { MAX_SOURCES, SAME_POINT } from "./limits.js";
import { locatorOf, selectSurfaces } from "./locate.js";
import type { SourceSpace } from "./model.js";
import { counted, listed } from "./problems.js";
import { brainTissues } from "./roles.js";

/** Lengths are in metres. */
export interface GridOptions {
  readonly spacing: number;
  /** By default, the brain. */
  readonly tissues?: readonly string[];
  /** The least distance from any surface. By default half the spacing, and at most 3 mm. */
  readonly margin?: number;
}

/** A brain fills about half of its bounding box. */
const MAX_NODES = 4 * MAX_SOURCES;

/** The multiples of the spacing that lie in the chosen tissues. x runs fastest, and z slowest. */
export function sourceGrid(head: Head, options: GridOptions, file: string, task: Task): SourceSpace {
  const { spacing, margin = Math.min(spacing / 2, 3e-3) } = options;
  const locator = locatorOf(head);
  const chosen = new Set(options.tissues ? tissuesByName(head, options.tissues, file, "The grid") : brainTissues(head));
  const names = listed([...chosen].map((tissue) => `"${head.tissues[tissue].name}"`));
  const boundary = selectSurfaces(head, ({ inside, outside }) => chosen.has(inside) || chosen.has(outside));
  const { low, high } = bounds(withoutUnusedVertices(boundary).vertices);
  const first = low.map((value) => Math.ceil(value / spacing));
  const last = high.map((value) => Math.floor(value / spacing));
  const remedy = "The spacing is in the study's units. 5 mm is usual.";
  if (!(first.reduce((nodes, from, axis) => nodes * (last[axis] - from + 1), 1) <= MAX_NODES)) {
    const cause = `A grid of ${inMm(spacing)} would pass the limit of ${counted(MAX_SOURCES, "source")}.`;
    throw new InputError({ file, cause, remedy });
  }
  const clearance = Math.max(margin, 2 * SAME_POINT * locator.size);
  const positions: number[] = [];
  for (let k = first[2]; k <= last[2]; k++) {
    for (let j = first[1]; j <= last[1]; j++) {
      const [y, z] = [j * spacing, k * spacing];
      // No surface lies nearer than `free` along the row, so the tissue need not be looked up again until then.
      let [free, tissue] = [-Infinity, 0];
      for (let i = first[0]; i <= last[0]; i++) {
        const x = i * spacing;
        if (x + clearance >= free) {
          const room = locator.tree.distance(x, y, z, clearance + 8 * spacing);
          if (room < clearance) continue;
          if (x >= free) tissue = locator.tissueAt([x, y, z]);
          free = x + room;
        }
        if (chosen.has(tissue)) positions.push(x, y, z);
      }
    }
  }
  const grid = `grid of ${inMm(spacing)} in ${names}, at least ${inMm(margin)} from every surface,`;
  if (positions.length === 0) throw new InputError({ file, cause: `A ${grid} has no point.`, remedy });
  task.note(`The ${grid} has ${counted(positions.length / 3, "source")}.`);
  return { positions: Float64Array.from(positions), spacing };
}
