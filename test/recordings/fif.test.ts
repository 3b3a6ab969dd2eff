import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { BLOCK, TAG } from "../../core/formats/fif/codes.js";
import { readFif } from "../../core/formats/fif/read.js";
import { block, encodeFif, intTag, matrixTag, textTag } from "../../core/formats/fif/write.js";
import { readCovariance } from "../../core/formats/recordings/index.js";
import { fuzz } from "../formats/damage.js";
import { memoryFiles } from "../formats/support.js";
import { floatTag } from "../support/fif.js";
import { fifBuffer, fifEvoked, fifInfo, fifRaw, INTERLEAVED, SAMPLES } from "./fixtures.js";
import { microvolts, openFrom, wholeChannel } from "./helpers.js";

const projector = (names: string, active: number) =>
  block(
    BLOCK.projectorItem,
    textTag(TAG.name, "blink"),
    intTag(TAG.projectorActive, active),
    textTag(TAG.projectorChannels, names),
    matrixTag(TAG.projectorVectors, [1, 0, 0, 1], 2),
  );
const bad = block(BLOCK.badChannels, textTag(TAG.channelNames, "O2"));
const covariance = (kind: number, values: number[]) => ({
  "a-cov.fif": encodeFif([
    block(
      BLOCK.covariance,
      intTag(TAG.covarianceKind, 1),
      textTag(TAG.rowNames, "Fp1:Cz"),
      floatTag(kind, values),
      bad,
      projector("Fp1:Cz", 1),
    ),
  ]),
});
const readNoise = (contents: Parameters<typeof memoryFiles>[0]) => readCovariance(memoryFiles(contents), "a-cov.fif");

test("a condition is chosen by name in any case, and is never guessed", async () => {
  const contents = { "a-ave.fif.gz": gzipSync(fifEvoked(["Left", "Right", "twice", "twice"])) };
  const right = await openFrom(contents, { condition: " right" });
  expect(right.evoked).toEqual({
    condition: "Right",
    averaged: 11,
    conditions: ["Left", "Right", "twice (3)", "twice (4)"],
  });
  expect(right.segments).toEqual([{ start: -0.5, duration: 2 }]);
  expect((await microvolts(right))[0]).toEqual(SAMPLES[0].map((value) => 2 * value));
  await expect(openFrom(contents)).rejects.toThrow(/4 evoked responses.*\(--condition\): "Left", "Right"/);
  await expect(openFrom(contents, { condition: "twice" })).rejects.toThrow(/no single evoked response named "twice"/);
  await expect(openFrom({ "a.fif": fifRaw() }, { condition: "Left" })).rejects.toThrow(
    /Leave out the condition \(--condition\)/,
  );
});

test("an evoked response brings its bad channels and the projectors that touch its EEG", async () => {
  const { channels, projectors } = await openFrom({
    "a.fif": fifEvoked(["x"], bad, projector("Fp1:Cz", 1), projector("MEG1:MEG2", 0)),
  });
  expect(channels.map(({ bad }) => bad)).toEqual([false, false, true]);
  expect(projectors).toEqual([
    { label: "blink", active: true, names: ["Fp1", "Cz"], vectors: [Float64Array.of(1, 0), Float64Array.of(0, 1)] },
  ]);
});

test("a channel typed as EEG that has no position and an ECG's name is not EEG", async () => {
  const bytes = encodeFif([fifInfo(["Cz", "EKG", "O2"]), block(BLOCK.rawData, fifBuffer(INTERLEAVED))]);
  expect((await openFrom({ "a.fif": bytes })).channels.map(({ kind }) => kind)).toEqual(["eeg", "other", "eeg"]);
});

test("a covariance is unpacked from its triangle or its diagonal", async () => {
  expect(await readNoise(covariance(TAG.covariance, [4, 1, 9]))).toMatchObject({
    names: ["Fp1", "Cz"],
    matrix: Float64Array.of(4, 1, 1, 9),
    bad: ["O2"],
    projectors: { length: 1 },
  });
  expect((await readNoise(covariance(TAG.covarianceDiagonal, [4, 9]))).matrix).toEqual(Float64Array.of(4, 0, 0, 9));
  await expect(readNoise(covariance(TAG.covariance, [4, 1, -9]))).rejects.toThrow(/"Cz" has a negative variance/);
  await expect(readNoise({ "a-cov.fif": fifEvoked(["x"]) })).rejects.toThrow(/no noise covariance/);
  await fuzz(covariance(TAG.covariance, [4, 1, 9]), readNoise);
});

test("skipped buffers are gaps, wherever they fall in a long run of buffers", async () => {
  const buffer = (value: number) => fifBuffer(new Array<number>(3 * 400).fill(value));
  const property = fc.property(
    fc.integer({ min: 1, max: 20 }),
    fc.integer({ min: 1, max: 20 }),
    async (before, after) => {
      const buffers = Array.from({ length: before + after }, (_, i) => buffer(i));
      const recording = await openFrom({ "a.fif": fifRaw(buffers.toSpliced(before, 0, intTag(TAG.dataSkip, 2)), []) });
      expect(recording.segments).toEqual([
        { start: 0, duration: 100 * before },
        { start: 100 * (before + 2), duration: 100 * after },
      ]);
      const values = await wholeChannel(recording, 2);
      expect(values.every((volts, i) => Math.round(volts * 1e6) === Math.floor(i / 400))).toBe(true);
    },
  );
  await fc.assert(property, { numRuns: 25 });
});

test("a split recording is read as one, and a missing part is named", async () => {
  const link = block(
    BLOCK.reference,
    intTag(TAG.referenceRole, 2),
    textTag(TAG.referenceFileName, "/old/place/a-1.fif"),
  );
  const first = { "a.fif": fifRaw([intTag(TAG.firstSample, 100), fifBuffer(INTERLEAVED.slice(0, 9))], [link]) };
  const recording = await openFrom({
    ...first,
    "a-1.fif": fifRaw([intTag(TAG.firstSample, 103), fifBuffer(INTERLEAVED.slice(9))], []),
  });
  expect([recording.segments, await microvolts(recording)]).toEqual([[{ start: 0, duration: 2 }], SAMPLES]);
  await fuzz({ ...first, "a-1.fif": fifRaw([intTag(TAG.firstSample, 103), fifBuffer([1, 2, 3])], []) }, openFrom);
  await expect(openFrom(first)).rejects.toThrow(/continues in "a-1.fif"/);
});

test("a file that is cut short, loops, or is something else is refused", async () => {
  const read = (bytes: Uint8Array) => readFif(memoryFiles({ "a.fif": bytes }), "a.fif");
  const whole = fifRaw();
  for (let length = 80; length < whole.length - 16; length += 7)
    await expect(openFrom({ "a.fif": whole.subarray(0, length) })).rejects.toThrow(/cut short|neither raw/);
  const looping = Buffer.from(whole);
  looping.writeInt32BE(36, 36 + 12);
  await expect(read(looping)).rejects.toThrow(/loop/);
  await expect(read(new TextEncoder().encode("not a FIF file at all"))).rejects.toThrow(/not a FIF file/);
  await expect(openFrom({ "a-epo.fif": encodeFif([block(BLOCK.epochs)]) })).rejects.toThrow(/epochs.*average\(\)/);
});
