// A budget of wires for any amount of white matter. Fibres exchange current with the tissue around them within a
// millimetre or so, and so act through the conductance that they add at each place and in each direction, not through
// where they lead. So the wires are evenly spaced lines, and each bit of conductance goes to the nearest parallel segment.
import { pointAt } from "../../geometry/vector.js";
import type { Head } from "../../model/head.js";
import { checkpoint, type Task } from "../../task.js";
import { locatorOf } from "../locate.js";
import { layLegs, legsOf, segmentOf, unknownsOf, type Course } from "./lay.js";
import { evenStations, lineLength, pointsAlong, segmentLength } from "./polyline.js";
import { SegmentGrid } from "./segment-grid.js";

/** Small pieces of white matter. */
export interface Strands {
  readonly positions: Float32Array;
  /** Unit vectors. */
  readonly directions: Float32Array;
  /** What the wires must conserve: a volume of fibre, or a volume times its excess conductivity. */
  readonly weights: Float32Array;
  /** About the distance between them. Wires are never closer. */
  readonly spacing: number;
}

/** Yields lines that keep their distance from those in the grid, whose reach is the spacing. Each is added in turn. */
export type LineSource = (taken: SegmentGrid) => Iterable<Float64Array>;

export interface Bundle extends Course {
  /** For each segment: the radius over which its strands are spread, and their weight per metre. */
  readonly radii: Float64Array;
  readonly densities: Float64Array;
}

/** In spacings: a segment's length, how near a line that has begun may come to another, and the widest wire's radius. */
const SEGMENT = 1.2;
export const CLOSEST = 0.55;
const WIDEST = 0.8;
/** The search for the spacing ends when this share of the budget is used. */
const FILLED = 0.92;
const SEARCH_ROUNDS = 6;
const SMOOTHING_ROUNDS = 3;
const STRANDS_PER_REPORT = 50_000;
const STAGE = "Bundling the white matter";

/** A right angle counts as much as this distance. It shrinks more slowly than the spacing, so that angles are refined too. */
function turnLength(head: Head, spacing: number): number {
  return Math.max(1.6 * spacing, locatorOf(head).size / 20);
}

/** The stretches of given streamlines that run where no wire does yet. */
export function alongStreamlines(streamlines: readonly Float64Array[]): LineSource {
  return function* (taken) {
    const spacing = taken.reach;
    for (const streamline of streamlines) {
      const line = pointsAlong(streamline, evenStations(lineLength(streamline), spacing / 2));
      const count = line.length / 3 - 1;
      for (let k = 0, start = 0, isNeeded = false; k <= count; k++) {
        if (k < count) {
          const { middle, axis } = segmentOf(line, k);
          isNeeded = taken.nearest(middle, axis, CLOSEST * spacing) < 0 || isNeeded;
          if (taken.separation > CLOSEST * spacing) continue;
        }
        if (isNeeded && k - start >= Math.min(count, 3)) yield line.slice(3 * start, 3 * k + 3);
        [start, isNeeded] = [k + 1, false];
      }
    }
  };
}

interface Layout {
  readonly courses: Course[];
  readonly spacing: number;
  readonly unknowns: number;
}

function layAt(head: Head, hosts: readonly boolean[], sources: readonly LineSource[], spacing: number): Layout {
  const taken = new SegmentGrid(spacing, turnLength(head, spacing));
  const courses: Course[] = [];
  for (const source of sources)
    for (const line of source(taken))
      for (const course of layLegs(legsOf(head, line), hosts, SEGMENT * spacing)) {
        taken.add(course.points);
        courses.push(course);
      }
  return { courses, spacing, unknowns: unknownsOf(courses) };
}

/** The unknowns fall as the first power of the spacing for a thin bundle, and as the third for a volume. */
function nextSpacing(now: Layout, last: Layout | undefined, aim: number): number {
  const slope = last && Math.log(last.unknowns / now.unknowns) / Math.log(now.spacing / last.spacing);
  const power = Math.max(1, Math.min(3.5, slope || 2.7));
  return now.spacing * Math.max(0.25, (now.unknowns / aim) ** (1 / power));
}

/** Moves weight between neighbouring segments, so that the strands' graininess leaves no bottlenecks in a wire. */
function smoothed(amounts: Float64Array, lengths: Float64Array): Float64Array {
  const densities = amounts.map((amount, k) => amount / lengths[k]);
  for (let round = 0; round < SMOOTHING_ROUNDS; round++) {
    const before = densities.slice();
    for (let k = 1; k < before.length; k++) {
      const flow = ((before[k] - before[k - 1]) * Math.min(lengths[k], lengths[k - 1])) / 4;
      densities[k - 1] += flow / lengths[k - 1];
      densities[k] -= flow / lengths[k];
    }
  }
  return densities;
}

async function shareOut(
  head: Head,
  courses: Course[],
  strands: Strands,
  spacing: number,
  task: Task,
): Promise<Bundle[]> {
  const grids: SegmentGrid[] = [];
  const gridAt = (level: number): SegmentGrid => {
    if (level < grids.length) return grids[level];
    grids.push(new SegmentGrid(1.1 * spacing * 1.7 ** level, turnLength(head, spacing)));
    for (const { points } of courses) grids[level].add(points);
    return grids[level];
  };
  const count = courses.reduce((sum, { tissues }) => sum + tissues.length, 0);
  const [weights, moments] = [new Float64Array(count), new Float64Array(count)];
  for (let strand = 0; count > 0 && strand < strands.weights.length; strand++) {
    if (strand % STRANDS_PER_REPORT === 0) await checkpoint(task, STAGE, 0.6 + (0.4 * strand) / strands.weights.length);
    const [point, direction] = [pointAt(strands.positions, strand), pointAt(strands.directions, strand)];
    for (let level = 0, segment = -1; segment < 0; level++) {
      if ((segment = gridAt(level).nearest(point, direction)) < 0) continue;
      weights[segment] += strands.weights[strand];
      moments[segment] += strands.weights[strand] * grids[level].offAxis2;
    }
  }
  let end = 0;
  return courses.flatMap((course) => {
    const lengths = Float64Array.from(course.tissues, (_, k) => segmentLength(course.points, k));
    end += lengths.length;
    const [own, spread] = [weights, moments].map((all) => smoothed(all.subarray(end - lengths.length, end), lengths));
    const mean = own.reduce((sum, density) => sum + density / own.length, 0);
    if (mean === 0) return [];
    // A disc's mean squared distance from its centre is half its squared radius.
    const radii = own.map((density, k) => Math.min(WIDEST * spacing, Math.sqrt((2 * spread[k]) / (density || 1))));
    return [
      {
        ...course,
        radii: radii.map((radius) => Math.max(radius, strands.spacing / 4)),
        densities: own.map((density) => Math.max(density, 1e-6 * mean)),
      },
    ];
  });
}

/** As many wires as the budget of unknowns allows, in the tissues that `hosts` marks, carrying all the strands' weight. */
export async function bundleStrands(
  head: Head,
  hosts: readonly boolean[],
  { strands, sources, budget }: { strands: Strands; sources: readonly LineSource[]; budget: number },
  task: Task,
): Promise<{ bundles: Bundle[]; spacing: number }> {
  const aim = ((1 + FILLED) / 2) * budget;
  let spacing = strands.spacing * Math.max(1, Math.cbrt(strands.weights.length / aim));
  let best: Layout | undefined;
  let last: Layout | undefined;
  for (let round = 0; !best || round < SEARCH_ROUNDS; round++) {
    await checkpoint(task, STAGE, 0.6 * Math.min(1, round / SEARCH_ROUNDS));
    const now = layAt(head, hosts, sources, spacing);
    if (now.unknowns <= budget && (!best || now.unknowns >= best.unknowns)) best = now;
    const isFull = now.unknowns >= FILLED * budget || spacing === strands.spacing;
    if (best && now.unknowns <= budget && isFull) break;
    spacing = Math.max(strands.spacing, nextSpacing(now, last, aim));
    last = now;
  }
  return { bundles: await shareOut(head, best.courses, strands, best.spacing, task), spacing: best.spacing };
}
