// The gradient of a tissue's layer potentials at many points. With g = ∇∫G over a panel, a charge q gives q·g, and a
// dipole layer on a closed surface gives g × curl. So the work is one product of the panels' g with their densities.
//
// Points are clustered. What is far from a cluster is evaluated only on a Chebyshev grid in its box, and handed down to
// its children by interpolation, so the cost grows with points + panels, not with their product.
import { padded } from "../../../native-wasm/kernels.js";
import { chebyshevGrid, GRID_POINTS, interpolation } from "../../linalg/chebyshev.js";
import { boxAround, clustersDownTo, clusterTree, gapBetween, type Box, type Cluster } from "../../linalg/cluster.js";
import { gemm } from "../../linalg/dense/gemm.js";
import {
  columnMajor,
  copy,
  privateMatrix,
  rowMajor,
  rowsOf,
  scratchMatrix,
  transposed,
  type Matrix,
} from "../../linalg/matrix.js";
import { sharedFloats } from "../../parallel/shared-memory.js";
import { forEach, freeThreads, share, type Progress } from "../../parallel/team.js";
import type { Thread } from "../../parallel/thread.js";
import {
  CENTRE,
  gatherPanels,
  NEAR_RADIUS_SQUARED,
  RECORD_FLOATS,
  SHAPE_FLOATS,
  type Panels,
} from "./integrals/panels.js";
import type { Layer } from "./space.js";

/** Panels with their densities: row 3·panel + c multiplies component c of g, and column 3·solution + axis takes it. */
interface Sheet {
  readonly panels: Panels;
  readonly loops: boolean;
  readonly densities: Matrix;
}

/** A panel is far from a box beyond this many times the box's longest side. */
const FAR = 1.1;
const PANELS_AT_ONCE = 80;
const MAX_JOBS = 32;

/** For the solution's columns from `first` up to `end`. */
function addDensities(
  { densities }: Sheet,
  { space, factor }: Layer,
  solution: Matrix,
  first: number,
  end: number,
): void {
  const { data, columns: line } = densities;
  const values = solution.data;
  const add = (unknown: number, at: number, weight: number): void => {
    for (let j = first, from = unknown * solution.columns; j < end; j++) data[at + 3 * j] += weight * values[from + j];
  };
  space.unknowns.forEach((unknown, f) => {
    for (let piece = space.starts[f]; piece < space.starts[f + 1]; piece++) {
      const at = 3 * space.panelOf[piece] * line;
      const charge =
        space.weights[3 * piece] / (space.layer === "loops" ? areaOf(space.panels, space.panelOf[piece]) : 1);
      for (let axis = 0; axis < 3; axis++) {
        const next = (axis + 1) % 3, last = (axis + 2) % 3; // prettier-ignore
        if (space.layer === "dipole") {
          add(unknown, at + next * line + axis, factor * space.curls[3 * piece + last]);
          add(unknown, at + last * line + axis, -factor * space.curls[3 * piece + next]);
        } else {
          add(unknown, at + axis * line + axis, factor * charge);
        }
      }
    }
  });
}

function areaOf({ shapes }: Panels, panel: number): number {
  const edge = (corner: number, axis: number): number =>
    shapes[SHAPE_FLOATS * panel + 3 * corner + (axis % 3)] - shapes[SHAPE_FLOATS * panel + (axis % 3)];
  return (
    Math.hypot(...[0, 1, 2].map((axis) => edge(1, axis) * edge(2, axis + 1) - edge(1, axis + 1) * edge(2, axis))) / 2
  );
}

export function densitiesJob(
  _: Thread,
  { pairs, solution, parts }: { pairs: [Sheet, Layer][]; solution: Matrix; parts: number },
  index: number,
): void {
  for (const [sheet, layer] of pairs) addDensities(sheet, layer, solution, ...share(solution.columns, parts, index));
}

/** Layers on the same panels share a sheet. */
function sheetsOf(thread: Thread, layers: readonly Layer[], solution: Matrix): Sheet[] {
  const sheets: Sheet[] = [];
  const pairs = layers.map((layer): [Sheet, Layer] => {
    const [{ panels }, loops] = [layer.space, layer.space.layer === "loops"];
    let sheet = sheets.find((other) => other.panels === panels && other.loops === loops);
    if (!sheet) sheets.push((sheet = { panels, loops, densities: rowMajor(3 * panels.count, 3 * solution.columns) }));
    return [sheet, layer];
  });
  const parts = Math.min(freeThreads(thread), Math.ceil(solution.columns / 16));
  forEach(thread, densitiesJob, { pairs, solution, parts }, parts);
  return sheets;
}

/** Adds the field of some panels of each sheet at the points, which are the rows of `points` and of `field`. */
function addDirect(
  thread: Thread,
  sheets: readonly Sheet[],
  chosen: readonly Int32Array[],
  points: Matrix,
  field: Matrix,
): void {
  const { kernels, scratch } = thread;
  scratch.scope(() => {
    const [rows, line] = [padded(points.rows), field.columns];
    const coordinates = scratch.reserve(3 * rows);
    const table = scratchMatrix(thread, coordinates, rows, 3, rows);
    copy(points, rowsOf(table, 0, points.rows));
    for (let i = points.rows; i < rows; i++) copy(rowsOf(points, 0, 1), rowsOf(table, i, i + 1));
    const [records, shapes] = [
      scratch.reserve(RECORD_FLOATS * PANELS_AT_ONCE),
      scratch.reserve(SHAPE_FLOATS * PANELS_AT_ONCE),
    ];
    const [g, weights, sums, work] = [
      scratch.reserve(3 * PANELS_AT_ONCE * rows),
      scratch.reserve(3 * PANELS_AT_ONCE * line),
      scratch.reserve(points.rows * line),
      scratch.reserve(64),
    ];
    const total = copy(field, scratchMatrix(thread, sums, points.rows, line, points.rows));
    sheets.forEach(({ panels, loops, densities }, sheet) => {
      for (let first = 0; first < chosen[sheet].length; first += PANELS_AT_ONCE) {
        const batch = chosen[sheet].subarray(first, first + PANELS_AT_ONCE);
        gatherPanels(panels.records, RECORD_FLOATS, batch, scratch.floatsAt(records, RECORD_FLOATS * batch.length));
        gatherPanels(panels.shapes, SHAPE_FLOATS, batch, scratch.floatsAt(shapes, SHAPE_FLOATS * batch.length));
        kernels.panelFields(panels.kind, loops, records, shapes, batch.length, coordinates, rows, g, work);
        const picked = scratch.floatsAt(weights, 3 * batch.length * line);
        batch.forEach((panel, k) =>
          picked.set(densities.data.subarray(3 * panel * line, 3 * (panel + 1) * line), 3 * k * line),
        );
        const depth = 3 * batch.length;
        gemm(
          thread,
          total,
          1,
          scratchMatrix(thread, g, points.rows, depth, rows),
          transposed(scratchMatrix(thread, weights, line, depth, line)),
        );
      }
    });
    copy(total, field);
  });
}

function isFarFrom(box: Box, { records }: Panels): (panel: number) => boolean {
  const side = Math.max(...box.high.map((high, axis) => high - box.low[axis]));
  const place = [0, 0, 0];
  const spot = { low: place, high: place };
  return (panel) => {
    for (let axis = 0; axis < 3; axis++) place[axis] = records[RECORD_FLOATS * panel + CENTRE + axis];
    return gapBetween(box, spot) > FAR * side + Math.sqrt(records[RECORD_FLOATS * panel + NEAR_RADIUS_SQUARED]) / 2;
  };
}

interface Evaluation {
  readonly sheets: readonly Sheet[];
  readonly points: Float32Array;
  readonly order: Int32Array;
  readonly clusters: readonly Cluster[];
  /** One row for each point, in the tree's order. */
  readonly field: Matrix;
}

function descend(
  thread: Thread,
  job: Evaluation,
  cluster: Cluster,
  pending: readonly Int32Array[],
  inherited?: { box: Box; values: Matrix },
): void {
  const { sheets, points, order, field } = job;
  const evaluate = (chosen: readonly Int32Array[], at: Matrix, out: Matrix): Matrix => {
    if (inherited) gemm(thread, out, 1, interpolation(inherited.box, at), inherited.values);
    addDirect(thread, sheets, chosen, at, out);
    return out;
  };
  const members = order.subarray(cluster.start, cluster.end);
  if (!cluster.children) {
    const at = privateMatrix(members.length, 3);
    gatherPanels(points, 3, members, at.data);
    evaluate(pending, at, rowsOf(field, cluster.start, cluster.end));
    return;
  }
  const box = boxAround(points, members);
  const isFar = sheets.map(({ panels }) => isFarFrom(box, panels));
  const far = pending.map((panels, sheet) => panels.filter(isFar[sheet]));
  // A grid pays only if it takes over more panels than interpolating from it costs.
  if (far.reduce((sum, panels) => sum + panels.length, 0) > GRID_POINTS / 3) {
    const values = evaluate(
      far,
      chebyshevGrid(box),
      columnMajor(GRID_POINTS, field.columns, new Float32Array(GRID_POINTS * field.columns)),
    );
    pending = pending.map((panels, sheet) => panels.filter((panel) => !isFar[sheet](panel)));
    inherited = { box, values };
  }
  for (const child of cluster.children) descend(thread, job, child, pending, inherited);
}

export function gradientJob(thread: Thread, job: Evaluation, index: number): void {
  descend(
    thread,
    job,
    job.clusters[index],
    job.sheets.map(({ panels }) => new Int32Array(panels.count).map((_, panel) => panel)),
  );
}

/**
 * Row i of the result is for point order[i], and has x, y, z for each column of the solution, which is row-major.
 * The points and the gradients are in the layers' medium.
 */
export function layerGradients(
  thread: Thread,
  layers: readonly Layer[],
  solution: Matrix,
  positions: Float64Array,
  progress?: Progress,
): { order: Int32Array; field: Matrix } {
  const points = sharedFloats(positions);
  const { order, root } = clusterTree(points, 2 * GRID_POINTS);
  const clusters = clustersDownTo(root, ({ id }) => id >= MAX_JOBS);
  const field = rowMajor(order.length, 3 * solution.columns);
  forEach(
    thread,
    gradientJob,
    { sheets: sheetsOf(thread, layers, solution), points, order, clusters, field },
    clusters.length,
    progress,
  );
  return { order, field };
}
