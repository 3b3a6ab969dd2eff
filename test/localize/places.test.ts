import { expect, test } from "vitest";
import { IDENTITY, matrixOf } from "../../core/geometry/matrix3.js";
import type { Vec3 } from "../../core/geometry/vector.js";
import { placeInWords, placeOf } from "../../core/localize/places/atlas.js";
import { findAxes } from "../../core/localize/places/axes.js";
import { FREESURFER_NAMES } from "../../core/localize/places/freesurfer-names.js";
import { placeShares } from "../../core/localize/places/shares.js";
import { discretion } from "../../core/localize/result/discretion.js";
import { setupCautions } from "../../core/localize/verdict/cautions.js";
import { CAP_19, CAP_64, sphereCap } from "../../testbed/eeg.js";
import { listeningTask } from "../support/run.js";

const turned = (turn: (point: Vec3) => Vec3) =>
  sphereCap(CAP_19).map(({ name, position }) => ({ name, position: turn(position) }));

test("the side is right in a frame with x to the nose and y to the left", () => {
  const task = listeningTask();
  const electrodes = turned(([x, y, z]) => [y, -x, z]);
  const axes = findAxes(electrodes, { hasImage: false }, task);
  const sides = [0.05, 0.001, -0.05].map((y) => placeInWords(placeOf({ axes, midline: 0 }, [0.03, y, 0])));
  expect(sides).toEqual(["left hemisphere", "near the midline", "right hemisphere"]);
  findAxes(electrodes, { hasImage: true }, task);
  expect(task.warnings).toEqual([expect.stringMatching(/different frames/)]);
});

test("the side follows the midline of a head that is turned in its frame", () => {
  const [cos, sin] = [Math.cos(0.3), Math.sin(0.3)];
  const yawed = ([x, y, z]: Vec3): Vec3 => [cos * x + sin * y, cos * y - sin * x, z];
  const axes = findAxes(turned(yawed), { hasImage: true }, listeningTask());
  const sides = [0.06, -0.06].flatMap((y) =>
    [-0.008, 0.008].map((x) => placeOf({ axes, midline: 0 }, yawed([x, y, 0])).side),
  );
  expect([axes.rows, sides]).toEqual([
    IDENTITY.map((row) => row.map((value) => expect.closeTo(value))),
    ["left", "right", "left", "right"],
  ]);
});

test("no side is claimed when the names say nothing, or are a mirror image", () => {
  const numbered = sphereCap(CAP_19).map(({ position }, e) => ({ name: `E${e}`, position }));
  for (const electrodes of [numbered, turned(([x, y, z]) => [-x, y, z])]) {
    const axes = findAxes(electrodes, { hasImage: false }, listeningTask());
    expect(placeInWords(placeOf({ axes, midline: 0 }, [0.05, 0, 0]))).toBeUndefined();
  }
});

test("FreeSurfer's numbers are named by lobe, with the third of it", () => {
  const toWorld = {
    linear: [
      [0.004, 0, 0],
      [0, 0.004, 0],
      [0, 0, 0.004],
    ],
    shift: [-0.05, -0.06, 0],
  } as const;
  // The fusiform gyrus behind, and the temporal pole in front.
  const volume = {
    size: [1, 25, 1],
    frames: 1,
    values: new Float32Array(25).fill(1007).fill(1033, 20),
    toWorld,
  } as const;
  const atlas = {
    axes: { rows: IDENTITY, right: IDENTITY[0], known: true },
    midline: 0,
    parcellation: { volume, names: FREESURFER_NAMES },
  };
  expect(placeInWords(placeOf(atlas, [-0.05, 0.03, 0]))).toBe("left temporal lobe, anterior part");
  expect([-0.002, -0.006].map((y) => placeOf(atlas, [-0.05, y, 0]).part)).toEqual(["anterior", "middle"]);
  expect(placeInWords(placeOf(atlas, [-0.05, -0.05, 0]))).toBe("left temporal lobe, posterior part");
  expect(placeInWords(placeOf(atlas, [0.05, 0, 0]))).toBe("right hemisphere");
});

test("the place that leads is no finer than the resampled peaks bear out", () => {
  // From left to right in cubes of 2 cm: lateral and mesial temporal, then the other side's. Each is 10 cm long.
  const names = { 1: "left temporal lobe (lateral)", 2: "left hippocampus", 3: "left insula", 4: "right insula" };
  const toWorld = { linear: matrixOf((i, j) => (i === j ? 0.02 : 0)), shift: [-0.06, -0.04, 0] } as const;
  const values = new Float32Array(25).map((_, i) => [1, 2, 3, 0, 4][i % 5]);
  const parcellation = { volume: { size: [5, 5, 1], frames: 1, values, toWorld }, names } as const;
  const atlas = { axes: { rows: IDENTITY, right: IDENTITY[0], known: true }, midline: 0, parcellation };
  const likely = (...peaks: [number, number][]) =>
    placeShares(
      atlas,
      [-0.06, 0.04, 0],
      peaks.map(([x, y]) => [x, y, 0]),
    ).likely;
  expect(likely([-0.06, 0.04], [-0.06, 0.04], [0.02, 0])).toEqual({
    place: "left temporal lobe (lateral), anterior part",
    share: 2 / 3,
  });
  expect(likely([-0.06, 0.04], [-0.06, -0.04])).toEqual({ place: "left temporal lobe (lateral)", share: 1 });
  expect(likely([-0.06, 0.04], [-0.04, 0.04])?.place).toBe("left temporal lobe, anterior part");
  expect(likely([-0.06, 0.04], [-0.04, -0.04])?.place).toBe("left temporal lobe");
  expect(likely([-0.06, 0.04], [-0.02, 0.04])?.place).toBe("left hemisphere");
  expect(likely([-0.06, 0.04], [0.02, 0.04])).toBeUndefined();
});

test("a stray voxel does not name the place", () => {
  const toWorld = {
    linear: [
      [0.001, 0, 0],
      [0, 0.001, 0],
      [0, 0, 0.001],
    ],
    shift: [-0.03, 0, 0],
  } as const;
  const values = new Float32Array(11 ** 3).fill(17);
  values[5 + 11 * (5 + 11 * 5)] = 16;
  const parcellation = { volume: { size: [11, 11, 11], frames: 1, values, toWorld }, names: FREESURFER_NAMES } as const;
  expect(
    placeOf(
      { axes: { rows: IDENTITY, right: IDENTITY[0], known: true }, midline: 0, parcellation },
      [-0.025, 0.005, 0.005],
    ).region,
  ).toBe("left hippocampus");
});

test("few electrodes, a bare lower head and a template are warned of, and a good setup is not", () => {
  const cautions = (names: string[], template: boolean) => {
    const positions = sphereCap(names).map(({ position }) => position);
    const cap = { positions, implanted: positions.map(() => false), groups: [] };
    return setupCautions(cap, { head: template, electrodes: template });
  };
  const expected = [/head is a template/, /template positions/, /Only 19 electrodes/, /lower head/];
  expect(cautions(CAP_19, true)).toEqual(expected.map((text) => expect.stringMatching(text)));
  expect(cautions(CAP_64, false)).toEqual([]);
});

test("the patient's words are hidden in names and messages, and other words are not", () => {
  const hide = discretion("X M 02-MAY-1951 Mark_Müller", ["/data/Müller/eeg/markmüller.edf"]);
  expect(hide.file("C:\\Müller\\MÜLLER_02-MAY-1951.edf")).toBe("[patient]_[patient].edf");
  expect(hide.message('/data/Müller/eeg/markmüller.edf: 2 marks of "Müller spike" may be late.')).toBe(
    '[patient][patient].edf: 2 marks of "[patient] spike" may be late.',
  );
  expect(discretion("X X X X", []).name("Xylo spike")).toBe("Xylo spike");
});

test("a peak on the midline has no side, and peaks around it keep only their lobe", () => {
  const toWorld = { linear: matrixOf((i, j) => (i === j ? 0.02 : 0)), shift: [-0.01, 0, 0] } as const;
  const volume = { size: [2, 1, 1], frames: 1, values: Float32Array.of(1, 2), toWorld } as const;
  const axes = { rows: IDENTITY, right: IDENTITY[0], known: true };
  const named = (left: string, right: string) => ({
    axes,
    midline: 0,
    parcellation: { volume, names: { 1: left, 2: right } },
  });
  for (const [left, right, plain] of [
    ["left frontal lobe", "right frontal lobe", "frontal lobe"],
    ["Precentral_L", "Precentral_R", "Precentral"],
    ["ctx-lh-precuneus", "ctx-rh-precuneus", "ctx-precuneus"],
    ["Left-Thalamus", "Right-Thalamus", "Thalamus"],
  ]) {
    const places = [-0.01, -0.005, 0.005, 0.01].map((x) => placeInWords(placeOf(named(left, right), [x, 0, 0])));
    expect(places).toEqual([left, `${plain}, near the midline`, `${plain}, near the midline`, right]);
  }
  const peaks = [-0.01, -0.01, 0.01, 0.01].map((x): Vec3 => [x, 0, 0]);
  expect(placeShares(named("left frontal lobe", "right frontal lobe"), peaks[0], peaks).likely).toEqual({
    place: "frontal lobe, on either side",
    share: 1,
  });
});
