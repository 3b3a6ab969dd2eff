import { describe, expect, test } from "vitest";
import { chooseChannels } from "../../core/signal/channels.js";
import type { Contents } from "../formats/support.js";
import { brainVision, fifOfChannels, inUnit, NAMES, SAMPLES, VHDR } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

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
