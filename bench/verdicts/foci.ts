// The scalp maps of true sources, from heads that are not the one analysed.
import { pickPoints } from "../../core/geometry/bounds.js";
import { nearestPoints } from "../../core/geometry/neighbours.js";
import { add, cross, distance, normalize, pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { makeModel } from "../../core/head/placing/index.js";
import { isFlagged } from "../../core/head/placing/reliability.js";
import { selectGain } from "../../core/inverse/gain.js";
import { normals, seededRandom, type Random } from "../../core/math/sampling.js";
import { electrodeKey } from "../../core/model/names/labels.js";
import { loadModel } from "../../core/study/load/index.js";
import { resolveStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { forward } from "../../host/forward.js";
import { dipoleField, sphereCap } from "../../testbed/eeg.js";
import { THREE_LAYERS, withSkullTimes } from "../../testbed/heads.js";
import { sharedPath } from "../../testbed/machine.js";

export interface Focus {
  /** In metres, with x to the right. */
  readonly position: Vec3;
  readonly field: Float64Array;
  /** The field of its mirror image in the other hemisphere. */
  readonly mirrored: Float64Array;
}

/** Draws a head and a cap for these electrodes, and then gives any number of foci in it. */
export type Heads = (names: readonly string[], random: Random) => () => Focus;

/** In metres: the standard deviation of the whole cap's slip, and of each electrode's own. */
const MISPLACED = 0.004;
const SKULL_RATIOS = [15, 60];
const CAPS_PER_SKULL = 3;
const WIDEST_PATCH = 0.02;
/** In metres under the inner skull. What lies deeper is rarely seen on the scalp. */
const DEEPEST = 0.03;

const draw = (random: Random, size: number): Vec3 => scale(pointAt(normals(random, 3), 0), size);

function misplaced(places: readonly Vec3[], centre: Vec3, random: Random): Vec3[] {
  const slip = draw(random, MISPLACED);
  const outward = (place: Vec3): Vec3 => normalize(add(place, scale(centre, -1)));
  return places.map((place) => add(add(place, cross(slip, outward(place))), draw(random, MISPLACED)));
}

/** Dipoles at any angle, 50 to 75 mm from the centre of three spheres, by the exact series. */
export const spheres: Heads = (names, random) => {
  const layers = withSkullTimes(2 ** (2 * random.uniform() - 1));
  const places = sphereCap(names).map(({ position }) => position);
  const cap = misplaced(places, [0, 0, 0], random).map((place, e) => ({
    name: names[e],
    position: scale(normalize(place), THREE_LAYERS[2].radius),
  }));
  const mirror = ([x, y, z]: Vec3): Vec3 => [-x, y, z];
  return () => {
    let position: Vec3;
    do position = scale(normalize(draw(random, 1)), 0.05 + 0.025 * random.uniform());
    while (position[2] < -0.015);
    const moment = draw(random, 1);
    return {
      position,
      field: dipoleField(cap, position, moment, layers),
      mirrored: dipoleField(cap, mirror(position), mirror(moment), layers),
    };
  };
};

/** Patches of the folded cortex of ICBM152, up to 40 mm across. Its frame has x to the nose and y to the left. */
export async function corticalPatches(allNames: readonly string[]): Promise<Heads> {
  const file = (name: string): string => sharedPath("data", "heads", "icbm152", `${name}.mat`);
  const keys = allNames.map(electrodeKey);
  const seeded = seededRandom(1);
  const heads = [];
  for (const ratio of SKULL_RATIOS) {
    const surfaces = [
      { file: file("tess_innerskull"), inside: "brain", outside: "skull" },
      { file: file("tess_outerskull"), inside: "skull", outside: "scalp" },
      { file: file("tess_head"), inside: "scalp", outside: "air" },
    ];
    const head = { tissues: { brain: 0.33, skull: 0.33 / ratio, scalp: 0.33 }, surfaces };
    const parts = { head, electrodes: file("channel_ASA_10-05_343"), sources: file("tess_cortex_pial_low") };
    const study = await resolveStudy(nodeFiles, { version: 1, units: "m", ...parts }, "icbm152.json");
    const model = await loadModel(study, nodeFiles, quietTask);
    const places = keys.map((key) => model.electrodes.filter(({ name }) => electrodeKey(name) === key)[0].position);
    const worn = Array.from({ length: CAPS_PER_SKULL }, () => misplaced(places, [0.01, 0, 0.045], seeded)).flat();
    const electrodes = { names: worn.map((_, e) => `E${e}`), positions: Float64Array.from(worn.flat()) };
    const { expectedErrors, positions, normals: facing = positions } = model.sources;
    const exact = [...expectedErrors.keys()].filter((source) => !isFlagged(expectedErrors[source]));
    const cortex = { positions: pickPoints(positions, exact), normals: pickPoints(facing, exact) };
    const wearing = makeModel(model.head, electrodes, cortex, quietTask);
    const { leadfield } = await forward(wearing, {}, quietTask);
    heads.push({ sources: wearing.sources, gain: selectGain(leadfield, [...worn.keys()], "fixed").rows });
  }
  const solved = heads;
  return (names, random) => {
    const pick = (count: number): number => Math.floor(random.uniform() * count);
    const { sources, gain } = solved[pick(solved.length)];
    const first = keys.length * pick(CAPS_PER_SKULL);
    const rows = names.map((name) => gain[first + keys.indexOf(electrodeKey(name))]);
    const patch = (centre: Vec3, radius: number): Float64Array => {
      const [{ index }] = nearestPoints(sources.positions, centre, 1);
      const isIn = (place: Vec3): boolean =>
        distance(place, pointAt(sources.positions, index)) <= radius && place[1] * centre[1] > 0;
      const members = [...sources.clearances.keys()].filter((k) => k === index || isIn(pointAt(sources.positions, k)));
      return Float64Array.from(rows, (row) => members.reduce((sum, k) => sum + row[k], 0));
    };
    return () => {
      let source: number;
      do source = pick(sources.clearances.length);
      while (sources.clearances[source] > DEEPEST);
      const [front, left, up] = pointAt(sources.positions, source);
      const radius = WIDEST_PATCH * random.uniform();
      const [field, mirrored] = [left, -left].map((side) => patch([front, side, up], radius));
      return { position: [-left, front, up], field, mirrored };
    };
  };
}
