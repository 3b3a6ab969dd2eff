import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openRecording, readCovariance } from "../../core/formats/recordings/index.js";
import { readMarks } from "../../core/formats/recordings/marks/index.js";
import type { Recording } from "../../core/model/recording.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";
import { wholeChannel } from "./helpers.js";

interface Value {
  channel: number;
  sample: number;
  value: number;
  type?: string;
}

interface Reading {
  channels?: string[];
  rate?: number;
  samples?: number;
  values?: Value[];
  annotationCount?: number;
  annotations?: { onset: number; duration: number; text: string }[];
  sets?: { comment: string; nave: number; tmin: number; samples: number; values: Value[] }[];
  asStored?: {
    recordOnsets: number[] | null;
    signals: { label: string; unit: string; rate: number; samples: number; firstTwoAndLastInOwnUnit: number[] }[];
  };
  [other: string]: unknown;
}

const skip = noShared();
const pathOf = (name: string) => sharedPath("data", "formats", name);
const readings: Record<string, Reading> = skip ? {} : JSON.parse(readFileSync(pathOf("expected.json"), "utf8")).files;
const named = (pattern: RegExp) => Object.keys(readings).filter((name) => pattern.test(name));
const open = (name: string, condition?: string) => openRecording(nodeFiles, pathOf(name), { condition }, quietTask);

function expectNear(found: number, expected: number) {
  expect(Math.abs(found - expected), `${found} against ${expected}`).toBeLessThanOrEqual(
    2e-7 * Math.abs(expected) + 1e-20,
  );
}

async function expectValues(recording: Recording, values: Value[], samples: number, rate: number) {
  // MNE masks or makes up its trigger channels, and resamples the slower ones. `asStored` covers those.
  const comparable = values.filter(
    ({ channel, type }) => type !== "stim" && recording.channels[channel].rateHz === rate,
  );
  expect(comparable.length).toBeGreaterThan(1);
  for (const { channel, sample, value } of comparable) {
    const found = await wholeChannel(recording, channel);
    expect(found.length).toBe(samples);
    expectNear(found[sample], value);
  }
}

describe.skipIf(skip)("public recordings read as their reference readings say", () => {
  test.each(named(/^(edf|brainvision|eeglab|nicolet)\/|\.raw$|_raw\.fif$|\.vhdr$/))("%s", async (name) => {
    const expected = readings[name];
    const recording = await open(name);
    if (expected.channels) {
      // MNE numbers repeated labels, and adds a trigger channel to EGI's.
      const names = expected.channels.map((label) => label.replace(/(?<=-(Ref|P8))-[01]$/, ""));
      expect(recording.channels.map(({ name }) => name)).toEqual(name.endsWith(".raw") ? names.slice(0, -1) : names);
      await expectValues(recording, expected.values!, expected.samples!, expected.rate!);
    }
    for (const signal of expected.asStored?.signals ?? []) {
      const candidates = recording.channels.flatMap((channel, i) => (channel.name === signal.label ? i : []));
      const all = await Promise.all(candidates.map((channel) => wholeChannel(recording, channel)));
      const [first, second, last] = signal.firstTwoAndLastInOwnUnit.map((x) => x * (signal.unit === "uV" ? 1e-6 : 1));
      const found = all.reduce((a, b) => (Math.abs(a[0] - first) < Math.abs(b[0] - first) ? a : b));
      expect([recording.channels[candidates[0]].rateHz, found.length]).toEqual([signal.rate, signal.samples]);
      expectNear(found[0], first);
      expectNear(found[1], second);
      expectNear(found.at(-1)!, last);
    }
    if (expected.annotationCount === undefined) return;
    // MNE leaves the steps of a trigger channel out of its annotations.
    const hasTriggers = (expected.types as string[] | undefined)?.includes("stim");
    const marks = recording.marks.filter(({ label }) => !hasTriggers || !/^(\d+|TRSP|XXX1)$/.test(label));
    expect(marks).toHaveLength(expected.annotationCount);
    for (const { onset, duration, text } of expected.annotations!) {
      const labels = name.endsWith(".vhdr") ? [text, ...text.split("/")] : [text];
      const mark = marks.find(({ time, label }) => Math.abs(time - onset) < 1.1e-6 && labels.includes(label));
      expect(mark?.duration, `${text} at ${onset}`).toBeCloseTo(duration, 6);
    }
  });

  test.each(named(/-ave\.fif|\.(avr|mul)$/))("%s", async (name) => {
    const { channels, rate, sets } = readings[name];
    for (const { comment, nave, tmin, samples, values } of sets!) {
      const recording = await open(name, comment);
      expect(recording.channels.map(({ name }) => name)).toEqual(channels);
      expect(recording.evoked).toEqual({
        condition: comment,
        averaged: nave,
        conditions: sets!.map((set) => set.comment),
      });
      expectNear(recording.segments[0].start, tmin);
      await expectValues(recording, values, samples, rate!);
    }
  });

  test("the sample's response has its 60 electrodes and its pending average reference", async () => {
    const { channels, projectors } = await open("../recordings/sample/test-ave.fif.gz", "left AUDITORY");
    const eeg = channels.filter(({ kind }) => kind === "eeg");
    expect(eeg).toHaveLength(60);
    const position = readings["../recordings/sample/sample_eeg-ave.fif"].lastChannelPositionMetres as number[];
    position.forEach((x, axis) => expectNear(eeg[59].position![axis], x));
    expect(projectors!.map(({ label, names }) => [label, names.length])).toEqual([["Average EEG reference", 60]]);
  });

  test("the covariance, alone and among MEG channels", async () => {
    const name = "../recordings/sample/sample_eeg-cov.fif";
    const { channels, bads, topLeft, trace } = readings[name];
    const { names, matrix, bad } = await readCovariance(nodeFiles, pathOf(name));
    expect([names, bad]).toEqual([channels, bads]);
    [0, 1, 60, 61].forEach((at, i) => expectNear(matrix[at], (topLeft as number[][]).flat()[i]));
    expectNear(
      names.reduce((sum, _, i) => sum + matrix[61 * i], 0),
      trace as number,
    );
    const whole = await readCovariance(nodeFiles, pathOf("../recordings/sample/sample_audvis-cov.fif"));
    expectNear(
      whole.matrix[whole.names.indexOf("EEG 002") * whole.names.length + whole.names.indexOf("EEG 001")],
      matrix[1],
    );
  });

  test("EDF+D keeps its gaps", async () => {
    const { segments } = await open("edf/edfPlusD.edf");
    const onsets = segments.flatMap(({ start, duration }) => Array.from({ length: duration }, (_, i) => start + i));
    expect(onsets).toEqual(readings["edf/edfPlusD.edf"].asStored!.recordOnsets);
    expect(segments).toHaveLength(6);
  });

  test("MNE's event file", async () => {
    const { count, first } = readings["fif/test-eve.fif"];
    const channels = [{ name: "Cz", kind: "eeg" as const, rateHz: 100, unit: "V", bad: false }];
    const recording = {
      path: "raw.fif",
      channels,
      segments: [{ start: 0, duration: 1000 }],
      origin: { sample: 25800 },
    };
    const marks = await readMarks(nodeFiles, pathOf("fif/test-eve.fif"), recording, quietTask);
    expect(marks).toHaveLength(count as number);
    const expected = (first as number[][]).map(([sample, , code]) => [(sample - 25800) / 100, String(code)]);
    expect(marks.slice(0, 5).map(({ time, label }) => [time, label])).toEqual(expected);
  });

  test("an MFF file of averages gives the numbers in its second block", async () => {
    const recording = await open("egi/testmff.mff", "LRND");
    expect(recording.evoked).toMatchObject({ averaged: 15, conditions: { length: 2 } });
    expect(recording.segments).toEqual([{ start: expect.closeTo(-0.202, 4), duration: 1.2 }]);
    const bytes = readFileSync(pathOf("egi/testmff.mff/signal1.bin"));
    expectNear((await wholeChannel(recording, 255))[7], 1e-6 * bytes.readFloatLE(bytes.length - 4 * (2 * 300 - 7)));
  });

  test("the clinical spikes have their marks and their known peaks, without a warning", async () => {
    const task = listeningTask();
    const read = (name: string) =>
      openRecording(nodeFiles, sharedPath("data/recordings/spikes_left_temporal", name), {}, task);
    const { marks, channels } = await read("spikes.edf");
    expect(marks.filter(({ label }) => label === "spike").map(({ time }) => time)).toEqual([2, 6, 10, 14, 18]);
    expect(channels.filter(({ kind }) => kind === "eeg")).toHaveLength(75);
    const t7 = await wholeChannel(
      await read("spike_average.edf"),
      channels.findIndex(({ name }) => name === "T7"),
    );
    expect([t7[998], t7[1087]].map((volts) => Math.round(1e6 * volts))).toEqual([104, -120]);
    expect(task.warnings).toEqual([]);
  });
});
