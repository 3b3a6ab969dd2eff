// The recordings of ../shared that were once given a wrong place, on the built-in head.
import { describe, expect, test } from "vitest";
import type { Analysis } from "../../core/localize/analysis.js";
import { localizeFiles } from "../../host/localize.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";

const localized = (analysis: Analysis) =>
  localizeFiles({ analysis: { uncertainty: false, ...analysis } }, listeningTask());
const simulated = (file: string, uncertainty = false) =>
  localized({ recording: sharedPath("faults", "signals", file), events: ["spike"], uncertainty });
const real = (...parts: string[]) => sharedPath("data", "recordings", ...parts);

describe.skipIf(noShared())("on the built-in head", () => {
  test("a spike on 19 channels is localized, also when it is resampled", async () => {
    const { verdict, findings } = await simulated("base19.edf", true);
    expect([verdict, findings[0].uncertainty!.likely!.place]).toEqual([
      "localized",
      expect.stringMatching(/^left temporal/),
    ]);
  });

  test.each([
    ["popT7_19.edf", "artefact", /T7/],
    ["blink19.edf", "artefact", /eyes/],
    ["saccade19.edf", "artefact", /eyes/],
    ["bifrontal19.edf", "multiple", /each hemisphere/],
    ["twofoci64.edf", "multiple", /two sources/],
    ["noise19.edf", "none", /background/],
  ])("%s is %s", async (file, verdict, reason) => {
    const result = await simulated(file);
    expect(result).toMatchObject({ verdict, reason: expect.stringMatching(reason), peak: { side: undefined } });
  });

  test.each([
    ["swapT7_19.edf", /swapped.*T8 and T7/, 19],
    ["flat19.edf", /13 marks/, 7],
    ["nan19.vhdr", /2 marks/, 18],
    ["clip19.edf", /clipped.*T7/, 20],
    ["bridge19.edf", /Bridged.*T7 and C3/, 20],
  ])("%s stays left temporal, with a warning", async (file, warning, events) => {
    const result = await simulated(file);
    expect([result.peak.place, result.events]).toEqual([expect.stringMatching(/^left temporal/), events]);
    expect(result.warnings).toContainEqual(expect.stringMatching(warning));
  });

  test.each([
    ["S001R03", "blink", /eyes/],
    ["S003R01", "blink", /eyes/],
    ["subject05_rest", "heartbeat", /heartbeats/],
  ])("the marks of %s are an artefact", async (name, label, reason) => {
    const [recording, marks] = [".edf", "_marks.tsv"].map((ending) => real("healthy", name + ending));
    const result = await localized({ recording, marks, events: [label] });
    expect([result.verdict, result.reason]).toEqual(["artefact", expect.stringMatching(reason)]);
  });

  test.each([
    ["alpha", "subject04", 118, 124],
    ["slow alpha", "subject03", 38, 44],
    ["muscle", "subject01", 170, 173],
  ])("a burst of %s is no seizure", async (_, name, start, end) => {
    expect((await localized({ recording: real("healthy", `${name}_rest.edf`), seizure: [start, end] })).verdict).toBe(
      "none",
    );
  });

  test("a real seizure keeps its side", async () => {
    const seizure = await localized({ recording: real("known", "malow_seizure.edf"), seizure: [356, 360] });
    expect(seizure.peak.place).toMatch(/^right temporal/);
  });
});
