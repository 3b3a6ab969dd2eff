import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeNpy } from "../../core/formats/binary/npy.js";
import { inFrame, toNeuromagFrame, toSubjectFrame } from "../../core/formats/leadfields/frames.js";
import {
  encodeLeadfield,
  leadfieldOutputs,
  type ExportContext,
  type LeadfieldFormat,
} from "../../core/formats/leadfields/index.js";
import { readLeadfield } from "../../core/formats/leadfields/read.js";
import { cellValue, MAT_EMPTY, matrixValue, structValue, textValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { applyAffine } from "../../core/geometry/affine.js";
import { determinant } from "../../core/geometry/matrix3.js";
import { cross, norm, subtract } from "../../core/geometry/vector.js";
import { quietTask } from "../../core/task.js";
import { sphereGain, THREE_LAYERS } from "../../testbed/heads.js";
import { fuzz } from "../formats/damage.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { CONTEXT, expectNear, LEADFIELD, NAMES } from "./fixtures.js";

const encode = (path: string, context: ExportContext = CONTEXT, task = quietTask, leadfield = LEADFIELD): Contents =>
  Object.fromEntries(encodeLeadfield(path, leadfield, context, task).map((file) => [file.path, file.bytes]));
const read = (contents: Contents, task = quietTask) =>
  readLeadfield(memoryFiles(contents), Object.keys(contents)[0], task);
const text = (content: Contents[string]) => Buffer.from(content).toString();

describe.each([
  ["L.npy", "NumPy", 1e-14],
  ["L-fwd.fif", "MNE forward solution", 1e-6],
  ["L.mat", "FieldTrip", 1e-14],
  ["headmodel_L.mat", "Brainstorm head model", 1e-14],
])("%s", (path, format, tolerance) => {
  test("gives back the gain, the names and every position", async () => {
    const task = listeningTask();
    const back = await read(encode(path, CONTEXT, task), task);
    const expected = path.startsWith("headmodel") ? inFrame(LEADFIELD, toSubjectFrame(CONTEXT.landmarks)) : LEADFIELD;
    expect([back.format, back.names, task.warnings]).toEqual([format, NAMES, []]);
    expectNear(back.gain, expected.gain, tolerance);
    expectNear(back.sourcePositions, expected.sources.positions, tolerance);
    expectNear(
      back.electrodePositions,
      expected.electrodes.flatMap(({ position }) => position),
      tolerance,
    );
  });

  test("when damaged, is read or refused", async () => {
    await fuzz(encode(path), read, 1.5);
  });
});

test.each<[string, LeadfieldFormat?]>([
  ["L.NPY"],
  ["L.csv"],
  ["L-fwd.fif"],
  ["L.mat"],
  ["L.mat", "brainstorm"],
  ["L.mat", "openmeeg"],
  ["L.geom"],
])("the outputs announced for %s (%s) are those written", (path, format) => {
  const written = Object.keys(encode(path, { ...CONTEXT, format }));
  expect(leadfieldOutputs(path, format, CONTEXT)).toEqual(written);
  expect(written).toContain(path);
});

test("a name that fits no format, or not the one asked for, is refused", () => {
  expect(() => leadfieldOutputs("L.h5")).toThrow(/End the name in .npy, .csv, -fwd.fif/);
  expect(() => leadfieldOutputs("L.npy", "mne")).toThrow(/End the name in .fif/);
});

test("the file beside a matrix records unit, frame, reference, conductivities and provenance", () => {
  expect(JSON.parse(text(encode("L.npy")["L.npy.json"]))).toMatchObject({
    units: { gain: "V/(A*m)", position: "m" },
    reference: "average",
    frame: expect.stringMatching(/meshes/),
    conductivities: Object.fromEntries(
      CONTEXT.head.tissues
        .slice(1)
        .map(({ name, conductivity }) => [name, "value" in conductivity && conductivity.value]),
    ),
    provenance: CONTEXT.provenance,
  });
});

test("CSV has a row for each source and direction, and no formula", () => {
  const [header, ...rows] = text(encode("L.csv")["L.csv"])
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  expect(header.slice(0, 8)).toEqual(["source", "x_m", "y_m", "z_m", "direction", "Fp1", "EEG 002", `"'=cmd|x"`]);
  expect(rows[5].slice(0, 5)).toEqual(["1", "-0.03", "0", "0.04", "z"]);
  expect(NAMES.flatMap((_, electrode) => rows.map((row) => Number(row[5 + electrode])))).toEqual([...LEADFIELD.gain]);
});

test("without fiducials, and for names that FIF cannot hold, a warning says what was done", async () => {
  const task = listeningTask();
  const electrodes = LEADFIELD.electrodes.map((electrode, i) => ({
    ...electrode,
    name: ["左", "右", "a:b"][i] ?? electrode.name,
  }));
  const back = await read(encode("L-fwd.fif", {}, task, { ...LEADFIELD, electrodes }));
  expect(back.names?.slice(0, 3)).toEqual(["?#1", "?#2", "a_b#3"]);
  expect(task.warnings).toEqual([
    expect.stringMatching(/no fiducials.*head frame/),
    expect.stringMatching(/"左" is "\?#1"/),
  ]);
});

test("each program's frame puts the fiducials where it defines them", async () => {
  const point = fc
    .tuple(...[0, 1, 2].map(() => fc.integer({ min: -100, max: 100 }).map((mm) => mm / 1000)))
    .map(([x, y, z]) => [x, y, z] as const);
  const property = fc.property(point, point, point, (nasion, lpa, rpa) => {
    fc.pre(norm(cross(subtract(lpa, nasion), subtract(rpa, nasion))) > 1e-4);
    const [head, scs] = [toNeuromagFrame, toSubjectFrame].map((frame) => frame({ nasion, lpa, rpa }));
    const [[n, l, r], [N, L, R]] = [head, scs].map((change) => [nasion, lpa, rpa].map((p) => applyAffine(change, p)));
    for (const zero of [n[0], n[2], l[1], l[2], r[1], r[2], N[1], N[2], L[2], L[0] + R[0], L[1] + R[1]])
      expect(zero).toBeCloseTo(0, 12);
    for (const positive of [n[1], r[0] - l[0], N[0], L[1]]) expect(positive).toBeGreaterThan(0);
    for (const { linear } of [head, scs]) expect(determinant(linear)).toBeCloseTo(1, 12);
  });
  await fc.assert(property);
  expect(() => toNeuromagFrame({ nasion: [0, 0, 0], lpa: [-1, 0, 0], rpa: [1, 0, 0] })).toThrow(/one line/);
});

test("a turned leadfield is the leadfield of the turned head", () => {
  const turned = inFrame(LEADFIELD, { ...toSubjectFrame(CONTEXT.landmarks), shift: [0, 0, 0] });
  const electrodes = Float64Array.from(turned.electrodes.flatMap(({ position }) => position));
  expectNear(turned.gain, sphereGain(THREE_LAYERS, electrodes, turned.sources.positions), 1e-10);
});

test("FieldTrip's millimetres, outside points and other reference become ours", async () => {
  const task = listeningTask();
  const grid = structValue({
    pos: matrixValue([99, 99, 99, 10, 20, 30], 3),
    unit: textValue("mm"),
    label: cellValue(["a", "b"].map(textValue)),
    leadfield: cellValue([MAT_EMPTY, matrixValue([3e-6, 0, 5e-6, 1e-6, 4e-6, 5e-6], 3)]),
  });
  const { gain, sourcePositions } = await read({ "ft.mat": writeMat({ grid }) }, task);
  expectNear(gain, [1, -2, 0, -1, 2, 0], 1e-12);
  expectNear(sourcePositions, [0.01, 0.02, 0.03], 1e-12);
  expect([task.warnings, task.notes]).toEqual([
    [expect.stringMatching(/multiplied by 1000000/)],
    [expect.stringMatching(/1 of its 2/)],
  ]);
});

test("a Brainstorm model with rows for MEG is refused, since they would spoil the average reference", async () => {
  const model = writeMat({ Gain: matrixValue([1, 2, 3, 4, 5, 6], 3), MEGMethod: textValue("openmeeg") });
  await expect(read({ "headmodel.mat": model })).rejects.toThrow(/rows for MEG/);
});

test("a bare matrix is read, a stale side file is ignored, and other shapes are refused", async () => {
  const task = listeningTask();
  const bare = await read({ ...encode("L.npy"), "L.npy": writeNpy(Float64Array.of(1, 2, 3, 3, 2, 1), [2, 3]) }, task);
  expect([bare.names, [...bare.gain], task.warnings.length]).toEqual([undefined, [-1, 0, 1, 1, 0, -1], 1]);
  await expect(read({ "L.npy": writeNpy(new Float64Array(8), [2, 4]) })).rejects.toThrow(/not three for each source/);
  await expect(read({ "L.npy": writeNpy(new Float64Array(6).fill(NaN), [2, 3]) })).rejects.toThrow(/not numbers/);
});
