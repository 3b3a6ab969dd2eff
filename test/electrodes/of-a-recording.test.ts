import { describe, expect, test } from "vitest";
import { CHANNEL_KIND, EEG_COIL } from "../../core/formats/fif/codes.js";
import { matrixValue, structValue, textValue } from "../../core/formats/mat/value.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { distance, pointAt } from "../../core/geometry/vector.js";
import { chooseChannels } from "../../core/signal/channels.js";
import { electrodesOfRecording } from "../../core/study/load/recording-electrodes.js";
import { CAP_19, sphereCap } from "../../testbed/eeg.js";
import { THREE_LAYERS } from "../../testbed/heads.js";
import { memoryFiles, type Contents } from "../formats/support.js";
import { edf, edfSignals, eeglab, fifOfChannels, scalar } from "../recordings/fixtures.js";
import { openFrom } from "../recordings/helpers.js";
import { listeningTask } from "../support/run.js";

const { radius } = THREE_LAYERS[2];
const unit = icosphere(3);
const scalp = { ...unit, vertices: unit.vertices.map((value) => radius * value) };
const [across, down] = [0.92 * radius, -0.38 * radius];
const landmarks = {
  nasion: [0, across, down],
  lpa: [-across, 0, down],
  rpa: [across, 0, down],
  inion: [0, -across, down],
} as const;
const cap = sphereCap(CAP_19);
const placeOf = (label: string) => cap[CAP_19.indexOf(label.split(/[-_]/)[0])]?.position ?? [0, 0, radius];

async function place(contents: Contents) {
  const task = listeningTask();
  const recording = await openFrom(contents);
  const context = { files: memoryFiles(contents), folder: "", units: "m", scalp, landmarks } as const;
  const electrodes = await electrodesOfRecording(recording, false, context, task);
  const { used, leftOut } = chooseChannels(recording, electrodes.names, {});
  const leads = used.map(({ plus, minus }) =>
    [plus, minus].map((end) => (typeof end === "number" ? electrodes.names[end] : end)),
  );
  return { ...electrodes, leads, leftOut, warnings: task.warnings.join() };
}

const inEdf = (names: string[]) => ({ "sub-1_eeg.edf": edf({ signals: edfSignals(names) }) });
const table = (names: string[], ...more: string[]) => ({
  "sub-1_electrodes.tsv": ["name\tx\ty\tz", ...names.map((name) => [name, ...placeOf(name)].join("\t")), ...more].join(
    "\n",
  ),
});

describe("bipolar channels that have positions", () => {
  const pairs = ["Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fp2 F8 T8 P8 O2"].flatMap((chain) =>
    chain.split(" ").flatMap((name, i, all) => (i > 0 ? [[all[i - 1], name]] : [])),
  );
  const [dashed, joined] = ["-", "_"].map((gap) => pairs.map((pair) => pair.join(gap)));
  const inFif = (names: string[]) => ({
    "a.fif": fifOfChannels(names.map((name) => ({ name, position: placeOf(name), coil: EEG_COIL.bipolar }))),
  });

  test.each([
    ["BIDS", { ...inEdf(dashed), ...table(dashed) }],
    ["FIF", inFif(joined)],
  ])("in %s are differences of electrodes at their own places", async (_, contents) => {
    const { leads, names, positions } = await place(contents);
    expect(leads).toEqual(pairs);
    names.forEach((name, e) => expect(distance(pointAt(positions, e), placeOf(name))).toBeLessThan(1e-3));
  });

  test("against one electrode keep the positions of their first ends", async () => {
    const names = CAP_19.map((name) => `${name}-FCz`);
    const { leads, file } = await place({ ...inEdf(names), ...table(names) });
    expect([leads, file]).toEqual([CAP_19.map((name) => [name, "fcz"]), "sub-1_electrodes.tsv"]);
  });

  test("against references that are no electrodes keep those references apart", async () => {
    const names = CAP_19.map((name, e) => `${name}-${e < 2 ? "nose" : "mastoids"}`);
    const { leads } = await place({ ...inEdf(names), ...table(names) });
    expect(leads).toEqual(names.map((name) => name.split("-")));
  });

  test("are not taken for single electrodes where the name gives one end", async () => {
    const { leads, leftOut } = await place(inFif(CAP_19));
    expect([leads, leftOut[0].reason]).toEqual([[], expect.stringMatching(/^bipolar/)]);
  });
});

describe("depth shafts named like scalp sites", () => {
  const shafts = (letters: string, count: number) =>
    letters.split(" ").flatMap((shaft) => Array.from({ length: count }, (_, i) => `${shaft}${i + 1}`));
  const typed = CAP_19.map((name) => `${name}\tSEEG`).join("\n");

  test.each<[string, Contents]>([
    ["by their numbers", inEdf(shafts("A C F O P T", 8))],
    ["with scalp references", inEdf([...shafts("F P TP", 6), "Fz", "Cz"])],
    ["as pairs", inEdf(shafts("C F P", 5).map((name) => `${name}-${name[0]}${Number(name[1]) + 1}`))],
    ["beside a table of standard sites", { ...inEdf(shafts("C F P T", 8)), ...table(CAP_19) }],
    ["by BIDS's type", { ...inEdf(CAP_19), "sub-1_channels.tsv": `name\ttype\n${typed}` }],
    ["by FIF's type", { "a.fif": fifOfChannels(CAP_19.map((name) => ({ name, kind: CHANNEL_KIND.depth }))) }],
  ])("are refused: %s", (_, contents) => expect(place(contents)).rejects.toThrow(/intracranial/));

  test("are left out of a scalp recording, which keeps its own", async () => {
    const { leads, warnings } = await place(inEdf([...shafts("A", 8), "SEEG F3", ...CAP_19]));
    expect(leads.map(([plus]) => plus)).toEqual(CAP_19);
    expect(warnings).toMatch(/"A1", "A2" and "SEEG F3".*intracranial/);
  });

  test.each([
    [[..."Fp1 Fp2 F3 F4 F7 F8 C3 C4 P3 P4 O1 O2".split(" "), ...shafts("T", 6)], shafts("X", 4)],
    [[...shafts("FC C CP", 6), "FCz", "CPz"], []],
    [[...CAP_19.filter((name) => !/^F[\dz]/.test(name)), ...shafts("F", 10), "FC1", "FC2"], []],
  ])("are not seen in the scalp cap %j", async (sites, others) => {
    expect(await place(inEdf([...sites, ...others]))).toMatchObject({ names: sites, warnings: "" });
  });
});

test("EEGLAB's fiducials turn a cap without 10-20 names the right way", async () => {
  // The cap is stored tilted by 0.7 rad about the axis through the ears, which a sphere's shape cannot show.
  const located = (labels: string, [x, y, z]: readonly number[]) => ({
    labels: textValue(labels),
    X: scalar(1e3 * (y * Math.cos(0.7) - z * Math.sin(0.7))),
    Y: scalar(-1e3 * x),
    Z: scalar(1e3 * (y * Math.sin(0.7) + z * Math.cos(0.7))),
  });
  const fiducials = (["nasion", "lpa", "rpa"] as const).map((name) => located(name, landmarks[name]));
  const set = eeglab({
    nbchan: scalar(19),
    data: matrixValue(new Array(19 * 8).fill(0), 8),
    chanlocs: structValue(...cap.map(({ position }, e) => located(`E${e + 1}`, position))),
    chaninfo: structValue({ nodatchans: structValue(...fiducials) }),
  });
  const { positions, warnings } = await place({ "a.set": set });
  cap.forEach(({ position }, e) => expect(distance(pointAt(positions, e), position)).toBeLessThan(2e-3));
  expect(warnings).toBe("");
});

test.each(["n/a\tn/a\tn/a", "NaN\tNaN\tNaN", "0\t0\t0", "-\t-\t-", ""])(
  "a row with %j for a position is left out with a warning",
  async (cells) => {
    const { names, warnings } = await place({ ...inEdf(CAP_19), ...table(CAP_19, `Oz\t${cells}`) });
    expect([names, warnings]).toEqual([CAP_19, expect.stringMatching(/no position.*"Oz"/)]);
  },
);
