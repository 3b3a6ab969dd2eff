import { describe, expect, test } from "vitest";
import { chooseChannels } from "../../core/signal/channels.js";
import { renameChannels } from "../../core/signal/naming.js";
import { memoryRecording } from "../../testbed/eeg.js";
import { edf, inUnit, NAMES, SAMPLES } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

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

test.each([
  ["Fp1-LE,Cz-AVG,O2-AV", /different references.*linked ears for Fp1-LE; the average for Cz-AVG and O2-AV/],
  ["Fp1-XY,Cz-XY,O2-XY", /end in "-XY".*no known electrode or reference/],
  ["EEG Fp1-Ref,POL Cz,O2-G2", /^$/],
  ["Fp1-A1A2,Cz-A1A2,O2-A1A2", /^$/],
  ["Fp1-CPz,Cz-CPz,O2-CPz", /^$/],
])("the suffixes of %s get the warning %s", async (labels, warning) => {
  expect((await openFrom({ "a.edf": inUnit("uV", labels.split(",")) })).warnings.join()).toMatch(warning);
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
