// What an opening does to the leadfield of the built-in head, and whether that is what a hole in a skull would do.
import { addScaled, distance, normalize, pointsOf, subtract, type Vec3 } from "../core/geometry/vector.js";
import { makeModel } from "../core/head/placing/index.js";
import { centred, difference, inner } from "../core/math/rows.js";
import { thinned } from "../core/math/sampling.js";
import { median } from "../core/math/statistics.js";
import type { Head } from "../core/model/head.js";
import type { Model } from "../core/model/model.js";
import { loadHead, loadModel } from "../core/study/load/index.js";
import { resolveStudy, type Study } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { forward, type ForwardOptions } from "../host/forward.js";
import { TEMPLATE_FOLDER } from "../host/template.js";
import type { Asked, Hole } from "./openings.js";

const FAR = 0.08;

function studyWith(openings?: Asked[]): Promise<Study> {
  const head = {
    template: true,
    openings: openings?.map(({ center: [x, y, z], diameter }) => ({
      center: [x, y, z] as [number, number, number],
      diameter,
    })),
  } as const;
  const given = { version: 1, units: "m", head, electrodes: { montage: "10-20" } } as const;
  return resolveStudy(nodeFiles, given, "study.json", TEMPLATE_FOLDER);
}

/** The built-in head, whole, with a 10-20 cap. */
export const builtInModel = async (): Promise<Model> => loadModel(await studyWith(), nodeFiles, quietTask);

/** A source 10 mm under a hole, and a contact 1 mm beyond each of its ends. */
function probesOf({ middle, bottom }: Hole): { source: Vec3; contacts: Vec3[] } {
  const inward = normalize(subtract(bottom, middle));
  return {
    source: addScaled(bottom, inward, 0.01),
    contacts: [addScaled(middle, inward, -0.001), addScaled(bottom, inward, 0.001)],
  };
}

/** The three columns of each source near a hole and far from it on the scalp, and the voltage between its contacts. */
export interface Reading {
  readonly near: Float64Array;
  readonly far: readonly Float64Array[];
  readonly voltage: Float64Array;
}

async function readingsOn(
  head: Head,
  whole: Model,
  holes: readonly Hole[],
  options: ForwardOptions,
): Promise<Reading[]> {
  const probes = holes.map(probesOf);
  const cap = whole.electrodes.map(({ position }) => position);
  const places = [...cap, ...probes.flatMap(({ contacts }) => contacts)];
  const sources = [...probes.map(({ source }) => source), ...thinned(pointsOf(whole.sources.positions), 60)];
  const electrodes = {
    names: places.map((_, e) => `E${e}`),
    positions: Float64Array.from(places.flat()),
    implanted: places.map((_, e) => e >= cap.length),
  };
  const model = makeModel(head, electrodes, { positions: Float64Array.from(sources.flat()) }, quietTask);
  const { gain } = (await forward(model, { cache: false, ...options }, quietTask)).leadfield;
  const at = (e: number, s: number): Float64Array => gain.subarray(3 * (e * sources.length + s)).subarray(0, 3);
  const onScalp = (s: number): Float64Array =>
    Float64Array.from([0, 1, 2].flatMap((k) => [...centred(Float64Array.from(cap, (_, e) => at(e, s)[k]))]));
  return holes.map(({ middle }, k) => ({
    near: onScalp(k),
    far: sources.flatMap((source, s) => (s >= holes.length && distance(source, middle) > FAR ? [onScalp(s)] : [])),
    voltage: difference(at(cap.length + 2 * k + 1, k), at(cap.length + 2 * k, k)),
  }));
}

/** At the places of all the holes, in one solution of the whole head. */
export const readingsBefore = (whole: Model, holes: readonly Hole[]): Promise<Reading[]> =>
  readingsOn(whole.head, whole, holes, {});

/** With the opening cut as a study cuts it, and filled with scalp. */
export async function readingAfter(
  whole: Model,
  asked: Asked,
  hole: Hole,
  options: ForwardOptions = {},
): Promise<Reading> {
  const head = await loadHead(await studyWith([asked]), nodeFiles, quietTask);
  return (await readingsOn(head, whole, [hole], options))[0];
}

export interface Effect {
  /** Relative changes on the scalp: of the source under the hole, and the median of those over 80 mm from it. */
  readonly near: number;
  readonly far: number;
  /** The share that is left of the voltage across the skull, which a hole short-circuits. */
  readonly voltage: number;
}

export function effectOf(before: Reading, after: Reading): Effect {
  const change = (from: Float64Array, to: Float64Array): number =>
    Math.sqrt(inner(difference(to, from), difference(to, from)) / inner(from, from));
  const far = before.far.map((from, s) => change(from, after.far[s]));
  return {
    near: change(before.near, after.near),
    far: far.every(Number.isFinite) ? median(far) : NaN,
    voltage: inner(after.voltage, before.voltage) / inner(before.voltage, before.voltage),
  };
}

/** What is implausible in an effect. A figure that is not finite fails its check. */
export function doubtsOf({ near, far, voltage }: Effect): string[] {
  const checks: [boolean, string][] = [
    [voltage > 0 && voltage < 0.95, "does not short-circuit the skull"],
    [near > far && near < 3, "changes the source under it too little or too much"],
    [far < 0.1, "changes far sources too much"],
  ];
  return checks.flatMap(([holds, doubt]) => (holds ? [] : [doubt]));
}
