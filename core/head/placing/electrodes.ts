import { advise, by } from "../../advice.js";
import { refuse, type Problem } from "../../errors.js";
import { extent } from "../../geometry/bounds.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { conducts, OUTSIDE, type Head } from "../../model/head.js";
import type { Model } from "../../model/model.js";
import type { Electrode } from "../../model/sensor.js";
import { warnWith, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { counted, listed } from "../../words.js";
import { unitHint } from "../checks/sizes.js";
import { MAX_ELECTRODES, SAME_POINT, USUAL_HEAD_SIZE } from "../limits.js";
import { isScalp, locatorOf, selectSurfaces } from "../locate.js";

/** Electrodes in the head's frame, in metres, before they are placed. */
export interface ElectrodePositions {
  readonly names: readonly string[];
  readonly positions: Float64Array;
  readonly implanted?: readonly boolean[];
  /** They were stretched to fit a head that is not their own. */
  readonly scaled?: boolean;
  /** For messages. */
  readonly file?: string;
  readonly toNeuromag?: Model["toNeuromag"];
}

/** Distances from the scalp, in metres. */
const FAR = 0.01;
const TOO_FAR = 0.03;
/** Another head's cheeks and neck have another shape, so a tenth of a scaled cap may lie this far off. */
const FAR_IF_SCALED = 0.02;
/** An implanted contact this near a surface is put on it. Contacts are ten times as large. */
const ON_SURFACE = 1e-4;
/** Implanted contacts in the air by no more than this lie on its boundary, as the mesh's facets cut corners. */
const BESIDE_AIR = 2e-3;

function checkList({ names, positions, file = "electrodes" }: ElectrodePositions): Problem[] {
  if (positions.length !== 3 * names.length)
    throw new RangeError(`${names.length} electrodes cannot have ${positions.length} coordinates.`);
  const problem = (cause: string, remedy: string): Problem[] => [{ file, cause, remedy }];
  if (names.length < 2)
    return problem(`There is ${names.length === 0 ? "no" : "only one"} electrode.`, "A voltage needs at least two.");
  if (names.length > MAX_ELECTRODES)
    return problem(
      `There are ${counted(names.length, "electrode")}, and the limit is ${counted(MAX_ELECTRODES, "electrode")}.`,
      "Check that this is the right file.",
    );
  const lost = names.filter((_, e) => !pointAt(positions, e).every(Number.isFinite));
  if (lost.length > 0) return problem(`There is no position for ${listed(lost)}.`, "Give one, or remove the row.");
  const seen = new Set<string>();
  const repeated = new Set(names.filter((name) => seen.has(name) || !seen.add(name)));
  if (repeated.size === 0) return [];
  return problem(`More than one electrode is named ${listed([...repeated])}.`, "Give each its own name.");
}

function implant(head: Head, name: string, position: Vec3, file: string, problems: Problem[]): Electrode {
  const locator = locatorOf(head);
  const nearest = locator.tree.nearest(position);
  const tissue = locator.tissueAt(position, nearest);
  const inConductor = conducts(head.tissues[tissue]);
  if (inConductor && nearest.distance > ON_SURFACE)
    return { type: "eeg", name, position, displacement: 0, implanted: true, contact: { kind: "volume", tissue } };
  if (nearest.distance > BESIDE_AIR) {
    const where =
      tissue === OUTSIDE ? "outside the head" : `inside "${head.tissues[tissue].name}", which does not conduct`;
    const cause = `The implanted electrode ${name} at ${placeInMm(position)} is ${inMm(nearest.distance)} ${where}.`;
    problems.push({ file, cause, remedy: "Check its position, and the file's frame and unit.", position });
  }
  const contact = { kind: "surface", triangle: nearest.triangle, weights: nearest.weights } as const;
  return { type: "eeg", name, position: nearest.position, displacement: nearest.distance, implanted: true, contact };
}

function checkDisplacements(head: Head, given: ElectrodePositions, placed: Electrode[], task: Task): Problem[] {
  const { file = "electrodes" } = given;
  const { size } = locatorOf(head);
  const onScalp = placed.filter(({ implanted }) => !implanted).sort((a, b) => b.displacement - a.displacement);
  if (onScalp.length === 0) return [];
  const describe = (limit: number): string | undefined => {
    const far = onScalp.filter(({ displacement }) => displacement > limit);
    if (far.length === 0) return undefined;
    const each = far.map(({ name, displacement }) => `${name} (${inMm(displacement)})`);
    return `${counted(far.length, "electrode is", "electrodes are")} more than ${inMm(limit)} from the scalp: ${listed(each)}.`;
  };
  // The facets of a model head a metre in radius cut off more than 30 mm by themselves.
  const tooFar = describe(TOO_FAR * Math.max(1, size / USUAL_HEAD_SIZE[1]));
  if (tooFar) {
    const position = pointAt(given.positions, placed.indexOf(onScalp[0]));
    const span = extent(given.positions);
    const hint = onScalp.length === placed.length && placed.length > 3 ? unitHint(span, size) : "";
    const spans = hint && ` The electrodes span ${inMm(span)}, and the head ${inMm(size)}.${hint}`;
    const remedy = hint
      ? advise`Convert the file, or give the electrodes their own unit${by("electrodes.units")}.`
      : advise`Check that they are in the frame of the head, or have them fitted${by("electrodes.align")}. Declare electrodes inside the head as implanted${by("electrodes.implanted")}.`;
    return [{ file, cause: `${tooFar} The farthest is at ${placeInMm(position)}.${spans}`, ...remedy, position }];
  }
  const areFew = onScalp.filter(({ displacement }) => displacement > FAR).length <= 0.1 * onScalp.length;
  const far = describe(given.scaled && areFew ? FAR_IF_SCALED : FAR);
  if (far)
    warnWith(
      task,
      `${file}: ${far} They were moved onto it.`,
      advise`Check the coregistration${by("electrodes.align")}.`,
    );
  const moves = onScalp.map(({ displacement }) => Math.round(displacement * 1e5) / 1e5);
  if (moves[0] === 0) return [];
  task.note(
    `Projected ${counted(onScalp.length, "electrode")} onto the scalp: ` +
      `by ${inMm(median(moves))} at the median, and ${inMm(moves[0])} at most (${onScalp[0].name}).`,
  );
  return [];
}

function warnOfTwins(electrodes: readonly Electrode[], tolerance: number, file: string, task: Task): void {
  const byX = electrodes.toSorted((a, b) => a.position[0] - b.position[0]);
  const twins = byX.flatMap(({ name, position }, i) => {
    for (let j = i + 1; j < byX.length && byX[j].position[0] - position[0] <= tolerance; j++)
      if (distance(position, byX[j].position) <= tolerance) return [`${name} = ${byX[j].name}`];
    return [];
  });
  if (twins.length > 0) task.warn(`${file}: Some electrodes land on one place: ${listed(twins)}.`);
}

/** Projects scalp electrodes onto the scalp, and finds the tissue or surface of implanted ones. */
export function placeElectrodes(head: Head, given: ElectrodePositions, task: Task): Electrode[] {
  const { names, positions, implanted, file = "electrodes" } = given;
  refuse(checkList(given));
  const scalp = selectSurfaces(head, isScalp);
  const tree = new TriangleTree(scalp);
  const problems: Problem[] = [];
  const placed = names.map((name, e): Electrode => {
    if (implanted?.[e]) return implant(head, name, pointAt(positions, e), file, problems);
    const { triangle, weights, position, distance: displacement } = tree.nearest(pointAt(positions, e));
    const contact = { kind: "surface", triangle: scalp.headTriangles[triangle], weights } as const;
    return { type: "eeg", name, position, displacement, implanted: false, contact };
  });
  refuse([...problems.slice(0, 5), ...checkDisplacements(head, given, placed, task)]);
  warnOfTwins(placed, 10 * SAME_POINT * locatorOf(head).size, file, task);
  return placed;
}
