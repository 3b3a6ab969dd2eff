// Where tracts lie in a head, and what is clipped of them.
import { advise, by } from "../../advice.js";
import { InputError } from "../../errors.js";
import { conducts, OUTSIDE, type Head } from "../../model/head.js";
import type { Task } from "../../task.js";
import { inMm, inPercent } from "../../units.js";
import { counted, listed, withCommas } from "../../words.js";
import { locatorOf } from "../locate.js";
import { brainTissues, skullTissues, tissuesNamedAs } from "../roles.js";
import type { Leg } from "./lay.js";
import { lineLength } from "./polyline.js";

/** Shares of the tracts' length that may be clipped without a warning, and at all. */
const [USUAL_CLIPPING, MOST_CLIPPING] = [0.02, 0.75];
/** The least mean length of the streamlines, in head sizes. It is 1 mm in an adult. */
const SHORTEST = 0.005;

/** How much of the tracts lies in each tissue, and how many of them leave the wires' hosts. */
export interface Tally {
  readonly count: number;
  readonly clipped: number;
  readonly lengths: Float64Array;
}

/** For each tissue, whether it lies within the skull and can hold a wire. */
export function innerTissues(head: Head): boolean[] {
  const brain = brainTissues(head);
  const outer = [...skullTissues(head), ...tissuesNamedAs(head, "scalp")];
  return head.tissues.map(
    (tissue, index) =>
      conducts(tissue) && tissue.conductivity.kind !== "shell" && (brain.includes(index) || !outer.includes(index)),
  );
}

export function tallyLegs(head: Head, lines: readonly Leg[][], hosts: readonly boolean[]): Tally {
  const lengths = new Float64Array(head.tissues.length);
  for (const { points, tissue } of lines.flat()) lengths[tissue] += lineLength(points);
  return {
    count: lines.length,
    clipped: lines.filter((legs) => legs.some((leg) => !hosts[leg.tissue])).length,
    lengths,
  };
}

function shareIn({ lengths }: Tally, counts: (tissue: number) => boolean): number {
  return (
    lengths.reduce((sum, length, tissue) => sum + (counts(tissue) ? length : 0), 0) / lengths.reduce((a, b) => a + b)
  );
}

/** Refuses tracts that are empty, or that belong to another head or frame. */
export function checkPlacement(head: Head, tally: Tally, file: string): void {
  if (tally.count === 0)
    throw new InputError({
      file,
      cause: "It holds no streamline with two distinct points.",
      remedy: "Name another file.",
    });
  const [length, { size }] = [tally.lengths.reduce((a, b) => a + b) / tally.count, locatorOf(head)];
  if (length < SHORTEST * size)
    throw new InputError({
      file,
      cause: `Its streamlines are ${inMm(length)} long on average, in a head of ${inMm(size)}.`,
      ...advise`Tracts are in millimetres, whatever the study's unit. Convert the file, or check its transform${by("head.fibers.transform")}.`,
    });
  const inner = innerTissues(head);
  const outside = shareIn(tally, (tissue) => !inner[tissue]);
  if (outside <= MOST_CLIPPING) return;
  throw new InputError({
    file,
    cause: `Of the tracts' length, ${inPercent(outside)} lies outside the brain.`,
    ...advise`They are probably in another frame than the head. Give the transform from theirs to the head's${by("head.fibers.transform")}.`,
  });
}

export function reportClipping(head: Head, tally: Tally, hosts: readonly boolean[], file: string, task: Task): void {
  const { count, clipped, lengths } = tally;
  if (clipped === 0) return;
  const inner = innerTissues(head);
  const places = head.tissues.flatMap(({ name }, tissue) => {
    if (hosts[tissue] || lengths[tissue] === 0) return [];
    const place = tissue === OUTSIDE ? "outside the head" : `in "${name}"`;
    const reason = inner[tissue] ? " (which conducts at least as well as they do)" : "";
    return [`${inPercent(shareIn(tally, (each) => each === tissue))} ${place}${reason}`];
  });
  const message = `${file}: Clipped ${withCommas(clipped)} of ${counted(count, "streamline")}. Of their whole length, that is ${listed(places)}.`;
  if (shareIn(tally, (tissue) => !inner[tissue]) > USUAL_CLIPPING)
    task.warn(`${message} Check that the tracts fit this head.`);
  else task.note(message);
}
