import { join } from "node:path";
import { expect, test } from "vitest";
import type { Files } from "../../core/formats/files.js";
import { openRecording } from "../../core/formats/recordings/index.js";
import { timeAxisOf } from "../../core/formats/recordings/time-axis.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { writeLongEdf } from "../../testbed/edf.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { edf, edfSignals, SAMPLES } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

/** The file with a header field overwritten, at a byte or where some text first stands. */
function patched(bytes: Uint8Array, where: number | string, text: string) {
  const copy = Buffer.from(bytes);
  copy.write(text, typeof where === "number" ? where : copy.indexOf(where), "latin1");
  return { "a.edf": copy };
}

test("EDF+D keeps its gaps, and marks after a gap stay with their samples", async () => {
  const recording = await openFrom({
    "a.edf": edf({ recordOnsets: [0, 60], marks: [{ time: 60.5, label: "spike" }] }),
  });
  expect(recording.segments).toEqual([
    { start: 0, duration: 1 },
    { start: 60, duration: 1 },
  ]);
  const first = (recording.marks[0].time - 60) * 4;
  const [[value]] = await recording.read({ segment: 1, first, count: 1, channels: [0] });
  expect(value).toBeCloseTo(SAMPLES[0][6] * 1e-6, 12);
});

test("EDF+D without gaps that starts late is one segment, with its marks moved by the offset", async () => {
  const recording = await openFrom({
    "a.edf": edf({ recordOnsets: [0.4, 1.4], marks: [{ time: 1.65, duration: 0.5, label: "棘波" }] }),
  });
  expect(recording.segments).toEqual([{ start: 0, duration: 2 }]);
  expect(recording.marks).toEqual([{ time: expect.closeTo(1.25, 9), duration: 0.5, label: "棘波" }]);
  expect(recording.warnings).toEqual([]);
});

test("a file marked continuous whose records jump keeps the gap, and says so", async () => {
  const { segments, warnings } = await openFrom(patched(edf({ recordOnsets: [0, 9], marks: [] }), 192, "EDF+C"));
  expect(segments.map(({ start }) => start)).toEqual([0, 9]);
  expect(warnings).toEqual([expect.stringMatching(/marked as continuous/)]);
});

test("each channel keeps its own rate, and rates are not mixed in a window", async () => {
  const recording = await openFrom({
    "a.edf": edf({ signals: [{ label: "SpO2", rateHz: 1, unit: "%", samples: [97e-6, 98e-6] }, ...edfSignals()] }),
  });
  expect(recording.channels.map(({ rateHz, kind }) => [rateHz, kind])).toEqual([
    [1, "other"],
    ...SAMPLES.map(() => [4, "eeg"]),
  ]);
  expect(await microvolts(recording)).toEqual([[97e6, 98e6], ...SAMPLES]);
  await expect(recording.read({ segment: 0, first: 0, count: 1, channels: [0, 1] })).rejects.toThrow(/share one rate/);
});

test("the time axis is that of most EEG channels, not of the first", async () => {
  const signals = [{ label: "POL X1", rateHz: 1, samples: [0, 0] }, ...edfSignals()];
  expect(timeAxisOf(await openFrom({ "a.edf": edf({ signals }) })).rateHz).toBe(4);
});

test("BioSemi's Status channel gives marks, without the amplifier's own bits", async () => {
  const step = 1e-6 / (2 ** 23 - 1);
  const codes = [0, 0, 5, 5, 0, 0, 7, 0].map((code, i) => (code + (i > 3 ? 0x100000 : 0)) * step);
  const signals = [...edfSignals(), { label: "Status", rateHz: 4, samples: codes }];
  const { marks } = await openFrom({ "a.bdf": edf({ signals, marks: [], bdf: true, range: 1 }) });
  expect(marks.map(({ time, label }) => [time, label])).toEqual([
    [0.5, "5"],
    [1.5, "7"],
  ]);
});

test.each([
  ["an unknown number of records", patched(edf(), 236, "-1      "), /not closed properly/],
  ["no unit", patched(edf(), "uV", "  "), /"Fp1", state no unit/],
  ["an annotation without a time", patched(edf(), "+1.25", "+1x25"), /no readable time.*record 2/],
  [
    "a mark beyond its end",
    { "a.edf": edf({ marks: [{ time: 600, label: "stop" }] }) },
    /outside the recorded time.*"stop"/,
  ],
])("a file with %s is read, with a warning", async (_, contents, warning) => {
  const recording = await openFrom(contents);
  expect(await microvolts(recording)).toEqual(SAMPLES);
  expect(recording.warnings).toEqual([expect.stringMatching(warning)]);
});

test("decimal commas in the header are read, and a channel without a range is bad", async () => {
  expect(await microvolts(await openFrom(patched(edf(), "-3276.7", "-3276,7")))).toEqual(SAMPLES);
  const { channels } = await openFrom(patched(edf(), "-32767", "32767 "));
  expect(channels.map(({ bad }) => bad)).toEqual([true, false, false]);
});

test.each([
  ["is cut short", { "a.edf": edf().subarray(0, -3) }, /promises 2 records, and it holds 1/],
  ["is empty", { "a.edf": new Uint8Array(0) }, /whole EDF or BDF header/],
  ["claims too many signals", patched(edf(), 252, "9999"), /for 9999 signals/],
  ["has records of no length", patched(edf(), 244, "0"), /a record's duration/],
  ["goes back in time", { "a.edf": edf({ recordOnsets: [5, 2] }) }, /Record 2 .* starts before/],
  ["hides a record's time", patched(edf({ recordOnsets: [0, 7] }), "+7\x14", "\0\0\0\0"), /does not say when/],
])("a file that %s is refused", async (_, contents, message) => {
  await expect(openFrom(contents)).rejects.toThrow(message);
});

function dayOfEdf(names: string[]) {
  const path = join(scratchFolder(), "day.edf");
  const record = (second: number) =>
    second === 86_000 ? names.map((_, k) => new Float64Array(256).fill(k * 1e-6)) : undefined;
  writeLongEdf(path, { names, rateHz: 256, seconds: 86_400, marks: [{ time: 86_000.5, label: "spike" }], record });
  return path;
}

test("a day of 256 channels, 11 GB, opens and gives a window without reading its samples", async () => {
  const names = Array.from({ length: 256 }, (_, i) => (i === 0 ? "Status" : `E${i}`));
  let bytesRead = 0;
  const counted = (bytes: Uint8Array) => ((bytesRead += bytes.length), bytes);
  const files: Files = {
    ...nodeFiles,
    async open(path) {
      const source = await nodeFiles.open(path);
      return {
        ...source,
        read: (...range) => source.read(...range).then(counted),
        gather: (...pieces) => source.gather(...pieces).then(counted),
      };
    },
  };
  const task = listeningTask();
  const recording = await openRecording(files, dayOfEdf(names), { event: "Spike" }, task);
  expect(recording.marks).toEqual([{ time: 86_000.5, duration: 0, label: "spike" }]);
  const [e255] = await recording.read({ segment: 0, first: 86_000 * 256 - 1, count: 2, channels: [255] });
  expect([...e255]).toEqual([expect.closeTo(0, 12), expect.closeTo(255e-6, 12)]);
  expect(bytesRead).toBeLessThan(8e6);
  expect(task.notes).toEqual([expect.stringMatching(/trigger channel "Status" is read only when/)]);
});

test("reading a day's annotations can be cancelled", async () => {
  const opening = openRecording(nodeFiles, dayOfEdf(["Cz"]), {}, { ...quietTask, signal: AbortSignal.abort() });
  await expect(opening).rejects.toThrow(/abort/);
});
