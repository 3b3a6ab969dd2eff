import { describe, expect, test } from "vitest";
import { distance } from "../../core/geometry/vector.js";
import { seededRandom } from "../../core/math/sampling.js";
import { localizeFiles } from "../../host/localize.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { listeningTask } from "../support/run.js";

describe.skipIf(noShared())("real recordings", () => {
  const recordings = (...parts: string[]) => sharedPath("data", "recordings", ...parts);

  test("spikes from a focus confirmed by surgery are placed in the left anterior temporal region", async () => {
    const analysis = {
      recording: recordings("spikes_left_temporal", "spikes.edf"),
      events: ["spike"],
      uncertainty: false,
    };
    const { peak, events, warnings } = await localizeFiles({ analysis }, listeningTask());
    const [x, y, z] = peak.position;
    expect([x <= -10, y >= -30, z <= -5, events]).toEqual([true, true, true, 5]);
    expect(peak.place).toMatch(/^left temporal lobe.*anterior part/);
    expect(warnings.join()).toMatch(/only 5 events.*template/);
  });

  test.each([1, 2, 3, 4, 5, 6])("and stay there with their marks a few milliseconds off, seed %i", async (seed) => {
    const random = seededRandom(seed);
    const analysis = {
      recording: recordings("spikes_left_temporal", "spikes.edf"),
      marks: [2, 6, 10, 14, 18].map((time) => ({ time: time + 0.004 * random.normal(), label: "spike" })),
      events: ["spike"],
      uncertainty: false,
    };
    const { peak } = await localizeFiles({ analysis }, listeningTask());
    expect(peak.place).toMatch(/^left temporal lobe.*anterior part/);
  });

  test("the spike on 204 channels is placed in the left temporal lobe", async () => {
    const inFolder = (name: string) => recordings("spike_average_204ch", name);
    const analysis = { recording: inFolder("sub-16_ses-preop_task-ied_AVG_desc-cleaned_eeg.vhdr"), time: 0.508 };
    const { peak, channels } = await localizeFiles(
      { analysis, electrodes: inFolder("electrodes_template_mm.tsv") },
      listeningTask(),
    );
    expect([peak.place, channels.used.length]).toEqual([expect.stringMatching(/^left temporal lobe/), 204]);
  });

  // The two studies are one head. The finer takes many times as long to solve.
  const study = sharedPath("cases", process.env.HEADFIELD_TEST_ALL ? "sample-2562" : "sample-642", "study.json");
  test.each([
    ["Right visual", [-30, -70, -3]],
    ["Left visual", [34, -75, 13]],
  ] as const)("the response to %s peaks in the opposite occipital lobe", async (condition, expected) => {
    const [recording, noiseCov] = ["ave", "cov"].map((kind) => recordings("sample", `sample_eeg-${kind}.fif`));
    const { peak, findings } = await localizeFiles(
      { study, analysis: { recording, noiseCov, condition, time: 0.085 } },
      listeningTask(),
    );
    expect(distance(peak.position, expected)).toBeLessThan(20);
    expect(findings[0].noise).toMatchObject({ origin: "file", rank: 58 });
  });
});
