// Channels that are swapped, bridged or clipped, and samples that hold no EEG.
import { describe, expect, test } from "vitest";
import { distance } from "../../core/geometry/vector.js";
import { scaled, zeroRows } from "../../core/math/rows.js";
import { CAP_19, CAP_32, memoryRecording } from "../../testbed/eeg.js";
import { analyse, at, cap, LEFT, left, RATE, sourceAt, spikes, spiking, TIMES } from "./scene.js";

const ONLY_19 = { badChannels: CAP_32.filter((name) => !CAP_19.includes(name)) };
const exchanged = (...pairs: string[][]) =>
  CAP_32.map((name) => pairs.find((pair) => pair.includes(name))?.find((other) => other !== name) ?? name);
const leftOutAs = ({ eeg }: Awaited<ReturnType<typeof spikes>>, reason: RegExp) =>
  eeg.leftOut.flatMap((one) => (reason.test(one.reason) ? one.name : [])).sort();

describe("swapped channels", () => {
  test.each([
    [[["T7", "T8"]], ONLY_19],
    [[["F7", "O2"]], ONLY_19],
    [[["C3", "C4"]], {}],
    [
      [
        ["T7", "T8"],
        ["F7", "F8"],
      ],
      {},
    ],
  ])("%j are named and left out, and the side stays", async (pairs, analysis) => {
    const found = await spikes(spiking(scaled(left, 2)), analysis, exchanged(...pairs));
    expect(leftOutAs(found, /swapped/)).toEqual(pairs.flat().sort());
    expect(found.warnings).toMatch(/seem swapped/);
    expect(distance(found.peak.position, LEFT)).toBeLessThan(0.025);
  });

  test("are kept if the user vouches for them", async () => {
    const found = await spikes(spiking(), { goodChannels: ["T7", "T8"] }, exchanged(["T7", "T8"]));
    expect(found.eeg.leftOut).toEqual([]);
  });
});

describe("electrodes that carry one signal", () => {
  test("are named as bridged, and the model is bridged too", async () => {
    const data = spiking(scaled(left, 3));
    const [a, b] = ["T7", "FC5"].map((name) => data.rows[at(name)]);
    a.forEach((value, i) => (a[i] = b[i] = (value + b[i]) / 2));
    const { warnings, peak, observation } = await spikes(data);
    expect(warnings).toMatch(/Bridged electrodes.*: T7 and FC5\./);
    expect([peak.source, observation.whitener.rows.length, observation.whitener.fullRank]).toEqual([
      sourceAt(LEFT),
      30,
      30,
    ]);
  });

  test("are left out if they are far apart", async () => {
    const data = spiking();
    data.rows[at("T8")].set(data.rows[at("T7")]);
    const found = await spikes(data);
    expect(leftOutAs(found, /distant/)).toEqual(["T7", "T8"]);
    expect(distance(found.peak.position, LEFT)).toBeLessThan(0.025);
  });
});

describe("clipping", () => {
  const rounded = (value: number, step: number) => step * Math.round(value / step);

  test("is named, is given little weight, and makes the place uncertain", async () => {
    const data = spiking(scaled(left, 8));
    for (const row of data.rows) row.forEach((value, i) => (row[i] = Math.max(-1.2e-4, Math.min(1.2e-4, value))));
    const { warnings, peak, judged } = await spikes(data);
    expect(warnings).toMatch(/clipped at the amplifier's range in .*T7/);
    expect(distance(peak.position, LEFT)).toBeLessThan(0.011);
    expect(judged()).toEqual({ verdict: "uncertain", reason: expect.stringMatching(/clipped in .*T7/) });
  });

  test("does not hide that a pop is one electrode's, whether or not that is left out as noisy", async () => {
    const data = spiking(Float64Array.from(CAP_32, (name) => (name === "F8" ? 6e-4 : 0)));
    data.rows[at("F8")].forEach((value, i, row) => (row[i] = Math.min(1.5e-4, value)));
    for (const goodChannels of [[], ["F8"]]) {
      const { judged, eeg } = await spikes(data, { goodChannels });
      expect(eeg.leftOut).toHaveLength(1 - goodChannels.length);
      expect(judged()).toEqual({ verdict: "artefact", reason: expect.stringContaining("F8") });
    }
  });

  test("is not seen in coarse steps, with or without noise", async () => {
    for (const data of [spiking(), spiking(left, TIMES, zeroRows(cap.length, 50 * RATE), 0)]) {
      for (const row of data.rows) row.forEach((value, i) => (row[i] = rounded(value, 1e-6)));
      const { warnings, observation } = await spikes(data);
      expect([warnings, observation.spikes!.singles.length]).toEqual(["", 24]);
    }
  });
});

describe("only the marks in them are lost", () => {
  const lostMarks = async (data: ReturnType<typeof spiking>) => {
    const { observation, peak, eeg } = await spikes(data);
    expect(eeg.leftOut).toEqual([]);
    expect(distance(peak.position, LEFT)).toBeLessThan(0.011);
    return observation.spikes!.epochs.setAside.map(({ time }) => data.marks.findIndex((mark) => mark.time === time));
  };
  const sample = (mark: number, seconds = 0) => Math.round((TIMES[mark] + seconds) * RATE);

  test.each([0, 0.02])("to zeros under most of them, at an offset of %d V", async (offset) => {
    const data = spiking(scaled(left, 2));
    data.rows.forEach((row, e) => {
      row.forEach((value, i) => (row[i] = value + offset * Math.cos(e)));
      row.fill(0, sample(4, -0.9), sample(19, 0.9));
    });
    expect(await lostMarks(data)).toEqual(Array.from({ length: 16 }, (_, i) => 4 + i));
  });

  test("to one channel that falls silent for a while", async () => {
    const data = spiking(scaled(left, 2));
    data.rows[at("T7")].fill(0, sample(3, -0.5), sample(5, 0.1));
    expect(await lostMarks(data)).toEqual([3, 4, 5]);
  });

  test("to single samples that are not numbers, or are wild", async () => {
    const data = spiking(scaled(left, 2));
    data.rows[at("C4")][sample(2)] = NaN;
    data.rows[at("T7")][sample(9, 0.2)] = -Infinity;
    data.rows[at("O1")][sample(15, -0.1)] = 3e4;
    for (const mark of [5, 6, 7, 11, 12, 13, 17, 18, 19]) data.rows[at("F7")][sample(mark, 0.9)] = NaN;
    expect(await lostMarks(data)).toEqual([2, 9, 15]);
  });

  test("so that an instant a second from one is localised with all its channels", async () => {
    const { rows } = spiking(scaled(left, 4), [20]);
    rows[at("T7")][21 * RATE] = NaN;
    const { peak, eeg } = await analyse(memoryRecording(CAP_32, rows, RATE), { time: 20 });
    expect([peak.source, eeg.leftOut]).toEqual([sourceAt(LEFT), []]);
  });
});
