import { advise, by } from "../../advice.js";
import { refuse, type Problem } from "../../errors.js";
import { extent } from "../../geometry/bounds.js";
import { pointAt } from "../../geometry/vector.js";
import { grouped } from "../../math/groups.js";
import { conducts, OUTSIDE, type Head, type Surface } from "../../model/head.js";
import type { PlacedSources, SourceSpace } from "../../model/sources.js";
import { checkpoint, taskAbout, warnWith, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { counted, listed, withCommas } from "../../words.js";
import { wholeTissueName } from "../checks/names.js";
import { unitHint } from "../checks/sizes.js";
import { wireErrorEstimator } from "../fibers/reliability.js";
import { MAX_SOURCES, SAME_POINT } from "../limits.js";
import { locatorOf } from "../locate.js";
import { isMadeSurface } from "../regions/made.js";
import { tissuesAroundBrain } from "../roles.js";
import { errorEstimator, FLAG_LEVEL, isFlagged } from "./reliability.js";

export type SourcePositions = SourceSpace & {
  /** For messages. */
  readonly file?: string;
  /** Nobody chose the built-in head's sources, so those that are flagged get a note, not a warning on every run. */
  readonly isBuiltIn?: boolean;
};

/** Sources placed between two reports of progress. */
const STEP = 20_000;

function checkList(positions: Float64Array, file: string): Problem[] {
  const count = positions.length / 3;
  if (count === 0) return [{ file, cause: "There are no sources.", remedy: "Give at least one." }];
  if (count > MAX_SOURCES) {
    const cause = `There are ${counted(count, "source")}, and the limit is ${counted(MAX_SOURCES, "source")}.`;
    return [{ file, cause, remedy: "Use a coarser cortex or grid." }];
  }
  const lost = positions.findIndex((value) => !Number.isFinite(value));
  if (lost < 0) return [];
  const cause = `Source ${Math.floor(lost / 3)} (counting from 0) is not a finite point.`;
  return [{ file, cause, remedy: "Correct it, or remove it." }];
}

function sourcesWhere({ tissues }: PlacedSources, test: (source: number) => boolean): number[] {
  const found: number[] = [];
  for (let source = 0; source < tissues.length; source++) if (test(source)) found.push(source);
  return found;
}

function greatest(sources: readonly number[], values: Float64Array): number {
  return sources.reduce((a, b) => (values[b] > values[a] ? b : a));
}

function share(some: readonly number[], { tissues }: PlacedSources): string {
  return `${withCommas(some.length)} of ${counted(tissues.length, "source")} ${some.length === 1 ? "is" : "are"}`;
}

function named(source: number, { positions }: PlacedSources): string {
  return `source ${source} (counting from 0) at ${placeInMm(pointAt(positions, source))}`;
}

function checkPlaces(head: Head, placed: PlacedSources, file: string): Problem[] {
  const { positions, tissues, clearances } = placed;
  const locator = locatorOf(head);
  const isOnSurface = (source: number): boolean => clearances[source] <= SAME_POINT * locator.size;
  const inAir = sourcesWhere(placed, (source) => !conducts(head.tissues[tissues[source]]) && !isOnSurface(source));
  const problems = [...grouped(inAir, (source) => tissues[source])].map(([tissue, sources]): Problem => {
    const worst = greatest(sources, clearances);
    const where = tissue === OUTSIDE ? "outside the head" : `in "${head.tissues[tissue].name}", which does not conduct`;
    const hint =
      sources.length > Math.max(3, tissues.length / 2) ? unitHint(extent(positions), 0.7 * locator.size) : "";
    return {
      file,
      cause: `${share(sources, placed)} ${where}. The farthest, by ${inMm(clearances[worst])}, is ${named(worst, placed)}.${hint}`,
      remedy: "Check that the sources have the frame and unit of the head, or remove these.",
      position: pointAt(positions, worst),
    };
  });
  const surfaceAt = (source: number): Surface =>
    locator.surfaceOf(locator.tree.nearest(pointAt(positions, source)).triangle);
  const onSurface = sourcesWhere(placed, isOnSurface).filter((source) => !isMadeSurface(surfaceAt(source)));
  if (onSurface.length === 0) return problems;
  const position = pointAt(positions, onSurface[0]);
  const cause = `${share(onSurface, placed)} on an interface, where a dipole's field is not defined. The first is ${named(onSurface[0], placed)}, on ${surfaceAt(onSurface[0]).name}.`;
  const remedy = "Move them into a tissue. A cortex that holds the sources cannot also be a surface of the head.";
  return [...problems, { file, cause, remedy, position }];
}

/** The sources that are warned of: those with an inexact leadfield, and those outside the brain. */
export function doubtfulSources(head: Head, placed: PlacedSources): { flagged: number[]; strays: number[] } {
  const outer = tissuesAroundBrain(head);
  return {
    flagged: sourcesWhere(placed, (source) => isFlagged(placed.expectedErrors[source])),
    strays: sourcesWhere(placed, (source) => outer.includes(placed.tissues[source])),
  };
}

function warnOfPlaces(head: Head, placed: PlacedSources, file: string, task: Task): void {
  const { positions, tissues, clearances } = placed;
  const all = sourcesWhere(placed, () => true);
  const names = head.tissues.map(({ name }) => wholeTissueName(name));
  const byTissue = grouped(all, (source) => names[tissues[source]]);
  if (byTissue.size > 1) {
    const counts = [...byTissue].map(([name, { length }]) => `${withCommas(length)} in "${name}"`);
    task.note(`Sources by tissue: ${listed(counts, 8)}.`);
  }
  const outer = tissuesAroundBrain(head);
  for (const [name, sources] of byTissue) {
    if (!outer.includes(tissues[sources[0]])) continue;
    const worst = greatest(sources, clearances);
    warnWith(
      task,
      `${file}: ${share(sources, placed)} in "${name}", not in the brain. The deepest, by ` +
        `${inMm(clearances[worst])}, is ${named(worst, placed)}. They are solved where they are.`,
      advise`Look at them${by("showSources")}. A repair draws back a cortex that pokes through the skull${by("repair")}.`,
    );
  }
  const [span, size] = [extent(positions), locatorOf(head).size];
  if (all.length >= 100 && span > 0 && span < size / 10)
    task.warn(`${file}: The sources span only ${inMm(span)}, in a head of ${inMm(size)}.${unitHint(span, 0.7 * size)}`);
}

function warnOfErrors(placed: PlacedSources, amongWires: ReadonlySet<number>, file: string, task: Task): void {
  const { clearances, expectedErrors } = placed;
  if (amongWires.size > 0)
    task.warn(
      `${file}: ${share([...amongWires], placed)} flagged: among the wires, where that model of white matter is not to be ` +
        "trusted. Tensor regions are no more exact there, unless the fibres run one way over centimetres.",
    );
  const flagged = sourcesWhere(placed, (source) => isFlagged(expectedErrors[source]) && !amongWires.has(source));
  if (flagged.length === 0) return;
  const worst = greatest(flagged, expectedErrors);
  warnWith(
    task,
    `${file}: ${share(flagged, placed)} flagged: the triangles are so large, for their distance from an interface, that the ` +
      `leadfield may be more than ${100 * FLAG_LEVEL} % off. The worst is ${named(worst, placed)}, ${inMm(clearances[worst])} from one.`,
    advise`Finer surfaces help. See which they are${by("showFlagged")}.`,
  );
}

/** Yields the share done now and then, so that a caller can report it or stop. */
function* placing(
  head: Head,
  { file = "sources", isBuiltIn, ...space }: SourcePositions,
  task: Task,
): Generator<number, PlacedSources> {
  const { positions } = space;
  refuse(checkList(positions, file));
  const locator = locatorOf(head);
  const expectedError = errorEstimator(head);
  const wireError = wireErrorEstimator(head);
  const amongWires = new Set<number>();
  const count = positions.length / 3;
  const [tissues, clearances, expectedErrors] = [
    new Int32Array(count),
    new Float64Array(count),
    new Float64Array(count),
  ];
  const place = (source: number): void => {
    const position = pointAt(positions, source);
    const nearest = locator.tree.nearest(position);
    tissues[source] = locator.tissueAt(position, nearest);
    clearances[source] = nearest.distance;
    const fromWires = wireError(position);
    expectedErrors[source] = Math.max(expectedError(nearest), fromWires);
    if (isFlagged(fromWires)) amongWires.add(source);
  };
  for (let source = 0; source < count; source++) {
    if (source % STEP === STEP - 1) yield source / count;
    place(source);
  }
  const placed = { ...space, tissues, clearances, expectedErrors };
  refuse(checkPlaces(head, placed, file));
  const ofSources = taskAbout("sources", task);
  warnOfPlaces(head, placed, file, ofSources);
  const noting: Task = { ...task, warn: (text, detail) => task.note(text, detail) };
  warnOfErrors(placed, amongWires, file, isBuiltIn && !head.fibers ? noting : ofSources);
  return placed;
}

/** Finds each source's tissue and reliability. None is moved or dropped. */
export function placeSources(head: Head, space: SourcePositions, task: Task): PlacedSources {
  const steps = placing(head, space, task);
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

/** The same, with progress, and open to cancelling. */
export async function placeSourcesInSteps(head: Head, space: SourcePositions, task: Task): Promise<PlacedSources> {
  const steps = placing(head, space, task);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    await checkpoint(task, "Placing the sources", step.value);
  }
}
