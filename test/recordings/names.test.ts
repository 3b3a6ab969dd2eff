// What a recording's labels, units and side files say of its channels and marks.
import { describe, expect, test } from "vitest";
import { BLOCK, CHANNEL_KIND, TAG, UNIT_VOLT } from "../../core/formats/fif/codes.js";
import { block, encodeFif, intTag, textTag } from "../../core/formats/fif/write.js";
import { structValue, textValue } from "../../core/formats/mat/value.js";
import { readMarks } from "../../core/formats/recordings/marks/index.js";
import { inspectFile } from "../../core/inspect/index.js";
import { chooseChannels } from "../../core/signal/channels.js";
import { markTimes } from "../../core/signal/marks.js";
import { renameChannels } from "../../core/signal/naming.js";
import { openSession } from "../../core/study/load/session.js";
import { memoryRecording } from "../../testbed/eeg.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { floatTag } from "../support/fif.js";
import { listeningTask } from "../support/run.js";
import { brainVision, edf, edfSignals, eeglab, fifBuffer, fifOfChannels, fifRaw, INTERLEAVED, mff, NAMES, SAMPLES, scalar, VHDR } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

const inUnit = (unit: string, names = NAMES) => edf({ signals: edfSignals(names).map((one) => ({ ...one, unit })) });
const withTable = (recording: Uint8Array, ...rows: string[]) =>
  openFrom({
    "sub-1_eeg.edf": recording,
    "sub-1_channels.tsv": rows.map((row) => row.replaceAll(",", "\t")).join("\n"),
  });

describe("channels.tsv", () => {
  test.each([
    ["EEG Fp1-REF,EEG Fp2-REF,EEG T3-REF", "T7,Fp2,Fp1", "Fp1,Fp2,T7!"],
    ["Ch1: Fp1,Ch2: Fp2,Ch3: Cz", "Fp2,Fp1,Cz", "Fp1,Fp2!,Cz"],
    ["A1_Fp1,A2_Fp2,A3_Cz", "Fp2,Fp1,Cz", "Fp1,Fp2!,Cz"],
    ["Fp1-A1,Fp2-A2,Cz-LE", "Fp2,Fp1,Cz", "Fp1-A1,Fp2-A2!,Cz-LE"],
    ["T3_T5,T4_T6,Fz_Cz", "T8-P8,T7-P7,Fz-Cz", "T7-P7,T8-P8!,Fz-Cz"],
    ["Cz,T3,T3", "T3-0,T3-1,Cz", "Cz,T3-0!,T3-1"],
    ["E2,E1,E3", "1,2,3", "2,1!,3"],
  ])("matches %s to the rows %s by name", async (own, listed, expected) => {
    const rows = listed.split(",").map((name, i) => `${name},${i === 0 ? "BAD" : "good"}`);
    const { channels, warnings } = await withTable(inUnit("uV", own.split(",")), "name,status", ...rows);
    expect(channels.map(({ name, bad }) => name + (bad ? "!" : "")).join()).toBe(expected);
    expect(warnings.join()).not.toMatch(/order|does not list/);
  });

  test("is read as it is typed, and a status that BIDS lacks gets a warning", async () => {
    const { channels, warnings } = await withTable(
      edf(),
      "name,type,status",
      "Fp1,ＥＥＧ,bad.",
      "Cz,eeg.,noisy",
      "O2,,",
    );
    expect(channels).toMatchObject([true, false, false].map((bad) => ({ kind: "eeg", bad })));
    expect(warnings).toEqual([expect.stringMatching(/status is "noisy" are taken to be good/)]);
  });

  test("names an amplifier's inputs in order, with a warning, although one is called C3", async () => {
    const inputs = ["A", "C"].flatMap((bank) => Array.from({ length: 10 }, (_, i) => `${bank}${i + 1}`));
    const sites = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2 Oz".split(" ");
    const { channels, warnings } = await withTable(inUnit("uV", inputs), "name", ...sites);
    expect(channels.map(({ name }) => name)).toEqual(sites);
    expect(warnings).toEqual([expect.stringMatching(/Only the order.*A1 → Fp1/)]);
  });

  test.each([
    ["", "mV", 1e3, /^$/],
    ["a.u.", "uV", 1, /^$/],
    [".V", "nV", 1e-3, /^$/],
    ["mV", "µV", 1, /"µV", is not the recording's own.*It is taken/],
    ["uV", "V", 1, /^$/],
  ])("with %j in the header and %j in the table, the samples have their true size", async (own, unit, factor, said) => {
    const recording = await withTable(inUnit(own), "name,type,units", ...NAMES.map((name) => `${name},EEG,${unit}`));
    expect((await microvolts(recording))[1]).toEqual(SAMPLES[1].map((value) => expect.closeTo(value * factor, 2)));
    expect(recording.channels[1].kind).toBe("eeg");
    expect(recording.warnings.join()).toMatch(said);
  });
});

describe("a unit that is no voltage", () => {
  test.each([".V", "_V", "µ"])("such as %s is a garbled µV", async (unit) => {
    const recordings = [{ "a.edf": inUnit(unit) }, brainVision({ "a.vhdr": VHDR.replaceAll("µV", unit) })];
    for (const recording of await Promise.all(recordings.map((contents) => openFrom(contents)))) {
      expect(await microvolts(recording)).toEqual(SAMPLES);
      expect(recording.warnings).toEqual([expect.stringMatching(/garbled unit.*Microvolts are assumed/)]);
    }
  });

  test.each<[string, Contents, RegExp]>([
    ["counts", { "a.edf": inUnit("counts") }, /3 of its channels have EEG names.*"counts".*channels.tsv/],
    ["FIF's density", { "a.fif": fifOfChannels(NAMES.map((name) => ({ name, unit: 117 }))) }, /current source density/],
    ["Analyzer's", brainVision({ "a.vhdr": VHDR.replaceAll("µV", "µV/m²") }), /current source density/],
    ["a suffix", { "a.edf": inUnit("uV", ["Fp1-Lap", "Cz-CSD", "O2_SRC"]) }, /surface Laplacian/],
  ])("is refused for what it is: %s", async (_, contents, message) => {
    const recording = await openFrom(contents);
    expect(() => chooseChannels(recording, NAMES, {})).toThrow(message);
  });
});

test.each([
  ["Fp1-LE,Cz-AVG,O2-AV", /different references.*linked ears for Fp1-LE; the average for Cz-AVG and O2-AV/],
  ["Fp1-XY,Cz-XY,O2-XY", /end in "-XY".*no known electrode or reference/],
  ["EEG Fp1-Ref,POL Cz,O2-G2", /^$/],
  ["Fp1-A1A2,Cz-A1A2,O2-A1A2", /^$/],
  ["Fp1-CPz,Cz-CPz,O2-CPz", /^$/],
])("the suffixes of %s get the warning %s", async (labels, warning) => {
  expect((await openFrom({ "a.edf": inUnit("uV", labels.split(",")) })).warnings.join()).toMatch(warning);
});

describe("fiducials come in the frame of the positions", () => {
  const located = (labels: string, [X, Y, Z]: number[], more = {}) => ({
    labels: textValue(labels),
    ...{ X: scalar(X), Y: scalar(Y), Z: scalar(Z), ...more },
  });
  const near = (point: number[]) => point.map((value) => expect.closeTo(value, 9));
  const expected = { nasion: near([0, 0.1, 0]), lpa: near([-0.08, 0, 0]) };

  test.each([
    [
      ["Nz", "LPA"],
      ["", ""],
    ],
    [
      ["E130", "E131"],
      ["Nasion", "Left periauricular point"],
    ],
  ])("from EEGLAB's nodatchans %j", async (labels, descriptions) => {
    const points = [
      [100, 0, 0],
      [0, 80, 0],
    ].map((point, i) => located(labels[i], point, { description: textValue(descriptions[i]) }));
    const set = eeglab({
      chanlocs: structValue(...NAMES.map((name) => located(name, [0, 0, 90]))),
      chaninfo: structValue({ nodatchans: structValue(...points) }),
    });
    expect((await openFrom({ "a.set": set })).fiducials).toEqual(expected);
  });

  test("from an MFF's coordinates", async () => {
    const sensors = [
      ["", 0, 0, 0, 9],
      ["Nasion", 2, 0, 10, 0],
      ["Left periauricular point", 2, -8, 0, 0],
    ].map(
      ([name, type, x, y, z], i) =>
        `<sensor><name>${name}</name><number>${i + 1}</number><type>${type}</type><x>${x}</x><y>${y}</y><z>${z}</z></sensor>`,
    );
    const contents = mff({ "a.mff/coordinates.xml": `<coordinates>${sensors.join("")}</coordinates>` });
    expect((await openFrom(contents)).fiducials).toEqual(expected);
  });
});

describe("a trigger channel", () => {
  const sampled = (code: (i: number) => number) => Array.from({ length: 5000 }, (_, i) => 1e-6 * code(i));
  const inEdf = (code: (i: number) => number) =>
    openFrom({ "a.edf": edf({ signals: [{ label: "Trigger", rateHz: 500, samples: sampled(code) }] }) });

  test.each([
    ["noise", (i: number) => (i * i * 7919) % 5],
    ["a rhythm", (i: number) => 100 * Math.sin(i / 8)],
    ["a slow wave", (i: number) => 20 * Math.sin(i / 400)],
  ])("that holds %s gives no marks", async (_, code) => {
    const { marks, warnings } = await inEdf(code);
    expect(marks.map(({ label }) => label)).toEqual(["spike"]);
    expect(warnings).toEqual([expect.stringMatching(/"Trigger" holds a waveform/)]);
  });

  test.each([
    ["a counter", (i: number) => Math.floor(i / 50), 99],
    ["flashes at 25 Hz", (i: number) => Number(i % 20 === 5), 250],
    ["codes that settle", (i: number) => [0, 1, 3, 3][i % 50] ?? 0, 200],
  ])("that holds %s gives them all", async (_, code, count) => {
    expect((await inEdf(code)).marks).toHaveLength(count + 1);
  });

  test("of a FIF is judged line by line", async () => {
    const lines = ["A", "B"].map((name) => ({ name, kind: CHANNEL_KIND.trigger, unit: UNIT_VOLT, calibration: 1 }));
    const values = Array.from({ length: 200 }, (_, i) => [1 + (i % 7), Number(i === 8)]).flat();
    expect((await openFrom({ "a.fif": fifOfChannels(lines, values) })).marks).toMatchObject([{ time: 2, label: "B" }]);
  });
});

describe("marks", () => {
  const marked = (...labels: string[]) => edf({ marks: labels.map((label, i) => ({ time: i / 8, label })) });

  test("on channels are marks of their label, each event once", async () => {
    const marks = ["0.25 spike", "0.5 spike@@Fp1", "0.5 spike@@Cz", "1 spike@@Cz"].map((text) => text.split(" "));
    const file = edf({ marks: marks.map(([time, label]) => ({ time: Number(time), label })) });
    const recording = await openFrom({ "a.edf": file });
    const table = await readMarks(memoryFiles({ "a.csv": marks.join("\n") }), "a.csv", recording, listeningTask());
    for (const found of [recording.marks, table]) {
      expect(markTimes(found, "spike", "a")).toEqual([0.25, 0.5, 1]);
      expect(markTimes(found, "spike@@Cz", "a")).toEqual([0.5, 1]);
    }
  });

  test("whose labels nearly match are named, and not averaged", async () => {
    const files = memoryFiles({
      "a.edf": marked("spike", "Spike ", "spikes", "spike?", "spkie", "T3 spike", "blink", "S 11", "S 12"),
    });
    const warningsFor = async (...events: string[]) => {
      const task = listeningTask();
      const { recording } = await openSession({ recording: "a.edf", events }, "", files, task);
      return { marks: recording.marks, said: task.warnings.join() };
    };
    const { marks, said } = await warningsFor("spike");
    expect(markTimes(marks, "spike", "a")).toEqual([0, 0.125]);
    expect(said).toContain('not averaged: "spikes" (1), "spike?" (1), "spkie" (1) and "T3 spike" (1).');
    expect((await warningsFor("S 11", "blink")).said).toBe("");
    expect(() => markTimes(marks, "blinks", "a")).toThrow('Did you mean "blink"?');
  });
});

describe("marks for a recording of 2 s that was cropped by 0.5 s", () => {
  const annotations = (time: number) =>
    block(
      BLOCK.annotations,
      floatTag(TAG.baselineStart, time),
      floatTag(TAG.baselineEnd, time),
      textTag(TAG.comment, "spike"),
    );
  const cropped = (...own: number[]) =>
    fifRaw([intTag(TAG.firstSample, 2), fifBuffer(INTERLEAVED)], own.map(annotations));
  const read = async (contents: Contents, ...own: number[]) => {
    const task = listeningTask();
    const recording = await openFrom({ "a_raw.fif": cropped(...own) });
    const [{ time }] = await readMarks(memoryFiles(contents), Object.keys(contents)[0], recording, task);
    return [time, task.warnings.join()];
  };
  const asMneSaves = (time: number): Contents[] => [
    { "a-annot.fif": encodeFif([annotations(time)]) },
    { "a.txt": `# MNE-Annotations\n# onset, duration, description\n${time},0.0,spike` },
    { "a.csv": `onset,duration,description\n1970-01-01 00:00:0${time},0.0,spike` },
  ];

  test("count from wherever they fall on its own marks", async () => {
    for (const contents of [...asMneSaves(1.25), ...asMneSaves(0.75), { "b_raw.fif": cropped(1.25) }])
      expect(await read(contents, 1.25)).toEqual([0.75, ""]);
  });

  test("count from before the crop if MNE saved them, with a warning of the other reading", async () => {
    for (const contents of asMneSaves(1.25))
      expect(await read(contents)).toEqual([0.75, expect.stringMatching(/may count from the first sample/)]);
  });

  test("count from the first sample in a plain table, or where nothing else fits", async () => {
    expect(await read({ "a.csv": "onset,label\n1.25,spike" })).toEqual([1.25, ""]);
    for (const contents of asMneSaves(0.25))
      expect(await read(contents)).toEqual([0.25, expect.stringMatching(/would lie outside/)]);
  });
});

test.each([
  ["a.lay", "Persyst"],
  ["a.DAP", "Curry"],
  ["a.hea", "WFDB"],
])("samples beside %s are refused as %s", async (header, format) => {
  const contents = { "a.dat": new Uint8Array(64), [header]: "" };
  await expect(openFrom(contents)).rejects.toThrow(`format of ${format}`);
  await expect(inspectFile(memoryFiles(contents), "a.dat", {}, listeningTask())).rejects.toThrow(`format of ${format}`);
});

test("a new name reaches a channel, its covariance and its projectors, however each spells it", () => {
  const projectors = [{ label: "", active: true, names: ["EEG 007"], vectors: [] }];
  const recording = memoryRecording(["EEG 7-LE", "Cz-LE"], [new Float64Array(1)], 1, [], { projectors });
  const covariance = { names: ["CZ", "eeg7"], bad: ["eeg7"], matrix: new Float64Array(4) };
  const renamed = renameChannels(recording, covariance, { "EEG 7": "T7" });
  expect(renamed.covariance).toMatchObject({ names: ["CZ", "T7"], bad: ["T7"] });
  expect(renamed.recording.projectors?.[0].names).toEqual(["T7"]);
  const { used } = chooseChannels(renamed.recording, ["Cz", "T7"], {});
  expect(used).toMatchObject([1, 0].map((plus) => ({ plus, minus: "linked ears" })));
  expect(() => renameChannels(recording, undefined, { "Cz*": "Pz" })).toThrow('Did you mean "Cz-LE"?');
});
