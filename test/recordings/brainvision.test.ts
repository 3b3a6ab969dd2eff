import { expect, test } from "vitest";
import type { Contents } from "../formats/support.js";
import { brainVision, bytesOf, INTERLEAVED, NAMES, SAMPLES, VHDR, vmrk } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

const withHeader = (from: string | RegExp, to: string, more: Contents = {}) =>
  brainVision({ "a.vhdr": VHDR.replace(from, to), ...more });
const withCommon = (lines: string, more: Contents = {}) => withHeader("[Binary", `${lines}\n[Binary`, more);
const doubled = (values: number[]) => values.map((value) => 2 * value);

test.each<[string, Contents]>([
  ["in Latin-1, declared as ANSI", brainVision({ "a.vhdr": Buffer.from(VHDR.replace("UTF-8", "ANSI"), "latin1") })],
  ["in Latin-1, declared as UTF-8", brainVision({ "a.vhdr": Buffer.from(VHDR, "latin1") })],
  ["in UTF-16", brainVision({ "a.vhdr": Buffer.from(`\ufeff${VHDR}`, "utf16le") })],
  ["double-spaced", withHeader(/\n/g, "\r\r\n\r\n")],
  ["in other case, with spaces", withHeader("[Common Infos]", " [common infos] \n dataformat = BINARY")],
  ["without units", withHeader(/,µV/g, "")],
  ["without resolutions", withHeader(/,,0.5,µV/g, "", { "a.eeg": bytesOf(Int16Array.from(INTERLEAVED)) })],
  ["with decimal commas", withHeader(/0\.5/g, "0,5")],
  ["without the settings that have defaults", withHeader(/(DataOrientation|BinaryFormat)=.*/g, "")],
  ["pointing by $b", withHeader(/=a\./g, "=$$b.")],
  ["pointing to another machine", withHeader("=a.eeg", "=D:\\Raw\\A.EEG")],
  ["followed by free text", brainVision({ "a.vhdr": `${VHDR}[Comment]\n[Channel Infos]\nCh1=wrong` })],
  ["for 32-bit integers", withHeader("INT_16", "INT_32", { "a.eeg": bytesOf(Int32Array.from(doubled(INTERLEAVED))) })],
  [
    "for big-endian integers",
    withHeader("INT_16", "INT_16\nUseBigEndianOrder=YES", {
      "a.eeg": bytesOf(Int16Array.from(doubled(INTERLEAVED))).swap16(),
    }),
  ],
  [
    "for channels stored one after another",
    withHeader("MULTIPLEXED", "VECTORIZED", { "a.eeg": bytesOf(Int16Array.from(doubled(SAMPLES.flat()))) }),
  ],
  [
    "for text with decimal commas and a heading",
    brainVision({
      "a.vhdr": `${VHDR.replace("=BINARY", "=ASCII")}[ASCII Infos]\nDecimalSymbol=,\nSkipLines=1\n`,
      "a.eeg": [NAMES, ...SAMPLES[0].map((_, i) => SAMPLES.map((row) => `${2 * row[i]},0`))]
        .map((row) => row.join("\t"))
        .join("\r\n"),
    }),
  ],
])("a header %s gives the clean result", async (_, contents) => {
  const recording = await openFrom(contents);
  expect(recording.channels.map(({ name, kind }) => [name, kind])).toEqual(NAMES.map((name) => [name, "eeg"]));
  expect(await microvolts(recording)).toEqual(SAMPLES);
  expect([recording.marks.length, recording.warnings]).toEqual([1, []]);
});

test("ANSI means Windows-1252, and the samples or the markers may be named in place of the header", async () => {
  const contents = brainVision({ "a.vmrk": Buffer.from(vmrk("Comment,\x93pointe\x94\\1 l\xe9g\xe8re,1"), "latin1") });
  for (const path of ["a.eeg", "a.vmrk"])
    expect((await openFrom(contents, { path })).marks[0].label).toBe("“pointe”, légère");
});

test("a guess at the code page is said, where a label depends on it", async () => {
  const { warnings } = await openFrom(
    brainVision({ "a.vmrk": Buffer.from(vmrk("Comment,\x9e\x99\x94g,1"), "latin1") }),
  );
  expect(warnings).toEqual([expect.stringMatching(/read as Windows-1252. If "Mk1=Comment,ž™”g,1" is misspelt/)]);
});

test("renamed files are found by the header's own name, and that is said", async () => {
  const recording = await openFrom(withHeader(/=a\./g, "=old."));
  expect(await microvolts(recording)).toEqual(SAMPLES);
  expect(recording.warnings).toEqual([
    expect.stringMatching(/"old.vmrk"|"old.eeg".*"a.eeg" is read/),
    expect.stringMatching(/"a.vmrk" is read/),
  ]);
});

test("a copied header that still points to the original's samples says so", async () => {
  const { warnings } = await openFrom(withHeader("=a.eeg", "=b.eeg", { "b.eeg": brainVision()["a.eeg"] }));
  expect(warnings).toEqual([expect.stringMatching(/"b.eeg", which is read, although "a.eeg"/)]);
});

test("the dummy channel behind an .ahdr is skipped", async () => {
  const frames = SAMPLES[0].flatMap((_, i) => [...SAMPLES.map((row) => 2 * row[i]), 999]);
  const contents = { "a.ahdr": VHDR, "a.vmrk": vmrk(), "a.eeg": bytesOf(Int16Array.from(frames)) };
  expect(await microvolts(await openFrom(contents))).toEqual(SAMPLES);
});

test("an odd marker line costs a warning with its number, and positions count from 1", async () => {
  const { marks, warnings } = await openFrom(
    brainVision({ "a.vmrk": vmrk("Stimulus,S  1,1,2,0", "Comment,oops", "Comment,spike,5") }),
  );
  expect(marks).toEqual([
    { time: 0, duration: 0.5, label: "S  1" },
    { time: 1, duration: 0.25, label: "spike" },
  ]);
  expect(warnings).toEqual([expect.stringMatching(/Line 4, "Comment,oops"/)]);
});

test("two types with one description stay apart, and a new segment is a cut", async () => {
  const markers = vmrk("Stimulus,7,1", "Response,7,2", "Bad Interval,Userdefined,3,2", "New Segment,,7");
  const { marks, segments } = await openFrom(brainVision({ "a.vmrk": markers }));
  expect(marks.map(({ label }) => label)).toEqual(["Stimulus/7", "Response/7", "Bad Interval", "New Segment"]);
  expect(segments).toEqual([
    { start: 0, duration: 1.5 },
    { start: 1.5, duration: 0.5 },
  ]);
});

test("an average counts its time from the stimulus", async () => {
  const { evoked, segments } = await openFrom(
    withCommon("Averaged=YES\nAveragedSegments=40", { "a.vmrk": vmrk("Time 0,,3") }),
  );
  expect([evoked?.averaged, segments]).toEqual([40, [{ start: -0.5, duration: 2 }]]);
});

test("channels with references of their own are named as pairs, and a common reference changes nothing", async () => {
  const names = async (contents: Contents) => (await openFrom(contents)).channels.map(({ name }) => name);
  expect(await names(withHeader("Fp1,,0.5,µV\nCh2=Cz,", "Fp1,F7,0.5,µV\nCh2=Cz,Pz"))).toEqual([
    "Fp1-F7",
    "Cz-Pz",
    "O2",
  ]);
  expect(await names(withHeader("Fp1,,", "Fp1,F7,"))).toEqual(["Fp1-F7", "Cz", "O2"]);
  expect(await names(withHeader(/,,/g, ",FCz,"))).toEqual(NAMES);
});

test("measured coordinates become positions, and ideal ones do not", async () => {
  const positions = async (radius: number) => {
    const header = `${VHDR}[Coordinates]\nCh1=${radius},-90,-72\nCh2=${radius},0,0\nCh3=0,0,0`;
    return (await openFrom(brainVision({ "a.vhdr": header }))).channels.map(({ position }) =>
      position?.map((x) => Math.round(1e3 * x)),
    );
  };
  expect(await positions(100)).toEqual([[-31, 95, 0], [0, 0, 100], undefined]);
  expect(await positions(1)).toEqual([undefined, undefined, undefined]);
});

test.each<[Contents, RegExp]>([
  [{ "a.vhdr": VHDR }, /data file, "a.eeg", is missing/],
  [withCommon("DataType=FREQUENCYDOMAIN"), /DataType is "FREQUENCYDOMAIN"/],
  [withCommon("DataPoints=9"), /holds 8 samples of 3 channels, and the header says 9/],
  [withCommon("SamplingInterval=2000"), /Lines 9 and 10 give different values/],
  [withHeader("=3", "=2"), /Line 15 describes channel 3/],
  [withHeader("=250000", "=0"), /sampling rate/],
  [withHeader("MULTIPLEXED", "VECTORIZED", { "a.eeg": new Uint8Array(46) }), /7.67 samples/],
])("inconsistent files are refused: %#", async (contents, message) => {
  await expect(openFrom(contents)).rejects.toThrow(message);
});
