import { expect, test } from "vitest";
import { bipolarPair, electrodeKey, isReferenceLabel, matchLabels } from "../../core/model/names/labels.js";
import { montageLabels, sitesOf } from "../../core/model/names/sites.js";

const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, e) => `${prefix}${e + 1}`);

test.each([
  ["FPz", "Fpz"],
  ["EEG 001", "EEG001"],
  ["EEG Fp1-REF", "Fp1"],
  ["EEG FP1-LE", "fp1"],
  ["POL F7 - Avg", "F7"],
  ["Cz..", "CZ"],
  ["T3", "T7"],
  ["EEG T4-Ref", "T8"],
  ["T5", "P7"],
  ["T6", "P8"],
  ["T7/T3", "T7"],
  ["VREF", "Cz"],
  ["\u0421\u0033", "C3"],
  ["EEG T3-T5", "T7_P7"],
  ["C4M1", "C4:M1"],
])("%s is %s", (a, b) => expect(electrodeKey(a)).toBe(electrodeKey(b)));

test.each([
  ["Fp1-F7", "Fp1"],
  ["Fp1-A1", "Fp1"],
  ["A'1", "A1"],
  ["G1-G2", "G1"],
  ["F1", "F10"],
  ["FC5h", "FC5"],
  ["EEG 010", "EEG 001"],
])("%s is not %s", (a, b) => expect(electrodeKey(a)).not.toBe(electrodeKey(b)));

test("a table with both names of a temporal electrode gives each channel its own", () => {
  expect(matchLabels(["t3", "T7", "T4", "ECG"], ["T7", "T3", "T8"])).toEqual([1, 0, 2, -1]);
});

test("a label that two electrodes fit equally is left unmatched", () => {
  expect(matchLabels(["fp1", "Fp1"], ["FP1", "Fp1"])).toEqual([-1, 1]);
});

test("the reference of a geodesic net is found under each of its names", () => {
  for (const reference of ["E129", "VREF", "Cz"]) {
    const labels = [...numbered("E", 128), reference];
    expect(isReferenceLabel(reference, labels)).toBe(true);
    for (const other of ["E129", "VREF", "Cz"])
      expect(matchLabels(labels, [...numbered("E", 128), other])).toEqual([...labels.keys()]);
  }
  expect(isReferenceLabel("E129", numbered("E", 257))).toBe(false);
  expect(isReferenceLabel("E257", numbered("E", 257))).toBe(true);
  expect(matchLabels(["2", "EEG 003"], numbered("E", 3))).toEqual([1, 2]);
});

test("a derivation has two ends, and a common reference is none", () => {
  expect(["EEG Fp1-F7", "T8-P8-1", "Fp1-REF", "EEG-Fp1", "LA-3", "EEG C3:A2"].map(bipolarPair)).toEqual([
    ["EEG Fp1", "F7"],
    ["T8", "P8"],
    undefined,
    undefined,
    undefined,
    ["EEG C3", "A2"],
  ]);
});

test("the C3 of a lettered bank or a depth electrode is not the 10-20 C3", () => {
  expect(sitesOf([...numbered("A", 32), ...numbered("C", 32)]).filter(Boolean)).toEqual([]);
  expect(sitesOf(["ECoG C3", "SEEG P4"]).filter(Boolean)).toEqual([]);
  expect(sitesOf(["A1", "A2", "C3", "T1", "T2", "T3", "ECG1", "ECG2", "ECG3"]).filter(Boolean)).toHaveLength(6);
});

test("the montages have the published numbers of positions, each within the next", () => {
  const [coarse, middle, fine] = (["10-20", "10-10", "10-05"] as const).map(montageLabels);
  expect([coarse.length, middle.length, new Set(fine).size]).toEqual([21, 89, 345]);
  expect(middle).toEqual(expect.arrayContaining(coarse));
  expect(fine).toEqual(expect.arrayContaining(middle));
});
