import { describe, expect, test } from "vitest";
import { distance, dot, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { UNKNOWN_AXES } from "../../core/localize/places/axes.js";
import { findingCautions } from "../../core/localize/verdict/cautions.js";
import { addTo, scaled, type Rows } from "../../core/math/rows.js";
import { seededRandom } from "../../core/math/sampling.js";
import type { Mark } from "../../core/model/recording.js";
import { CAP_19, CAP_32, dipoleField, memoryRecording } from "../../testbed/eeg.js";
import {
  analyse,
  at,
  background,
  cap,
  ATLAS,
  LEFT,
  left,
  positions,
  RATE,
  right,
  sourceAt,
  spikes,
  spiking,
  TIMES,
} from "./scene.js";

const CAPS = [
  { size: 19, badChannels: CAP_32.filter((name) => !CAP_19.includes(name)) },
  { size: 32, badChannels: [] },
];
const marksAt = (times: number[]): Mark[] => times.map((time) => ({ time, duration: 0, label: "spike" }));
const quiet = () => background.map((row) => row.slice());
const withPeak = (field: Float64Array, volts: number) => scaled(field, volts / Math.max(...field.map(Math.abs)));
const sum = (a: Float64Array, b: Float64Array) => a.map((value, e) => value + b[e]);

/** Adds a Gaussian of this standard deviation, in seconds, at each of the times. */
function withBumps(rows: Rows, field: Float64Array, times: number[], width: number) {
  const course = rows[0].map((_, i) =>
    times.reduce((all, t) => all + Math.exp(-0.5 * ((i / RATE - t) / width) ** 2), 0),
  );
  rows.forEach((row, e) => addTo(row, course, field[e]));
  return rows;
}

/** Two dipoles in a sphere without a skull, by the exact series: not the model that the verdict uses. */
function eyes(moment: Vec3) {
  const fields = [-0.03, 0.03].map((x) =>
    dipoleField(cap, [x, 0.072, -0.03], moment, [{ radius: 0.1, conductivity: 0.33 }]),
  );
  return withPeak(sum(fields[0], fields[1]), 1.5e-4);
}
const BLINK = eyes([0, 0.5, 1]);

describe.each(CAPS)("with $size electrodes", ({ badChannels }) => {
  const verdictOn = async (data: Parameters<typeof spikes>[0]) => (await spikes(data, { badChannels })).judged();

  test("a spike is localized", async () => {
    for (const field of [left, right])
      expect((await verdictOn(spiking(withPeak(field, 1e-4)))).verdict).toBe("localized");
  });

  test.each(["T7", "Fp1", "Cz", "O2"])("a pop on %s is an artefact of that electrode", async (name) => {
    const field = Float64Array.from(CAP_32, (other) => (other === name ? -1e-4 : 0));
    expect(await verdictOn(spiking(field))).toEqual({
      verdict: "artefact",
      reason: expect.stringContaining(`electrode ${name} `),
    });
  });

  test("a blink, and a glance with the shape of a spike, are artefacts of the eyes", async () => {
    const blinks = { rows: withBumps(quiet(), BLINK, TIMES, 0.06), marks: marksAt(TIMES) };
    for (const data of [blinks, spiking(eyes([1, 0, 0]))])
      expect(await verdictOn(data)).toEqual({ verdict: "artefact", reason: expect.stringContaining("eyes") });
  });

  test("a discharge in both hemispheres, or in two lobes, has no single source", async () => {
    const frontal = [-1, 1].map((side) => dipoleField(cap, [side * 0.04, 0.035, 0.04], [side * 0.4, 0.4, 0.6]));
    expect(await verdictOn(spiking(withPeak(sum(frontal[0], frontal[1]), -1e-4)))).toEqual({
      verdict: "multiple",
      reason: expect.stringContaining("each hemisphere"),
    });
    expect((await verdictOn(spiking(sum(withPeak(left, 1e-4), withPeak(right, 1e-4))))).verdict).toBe("multiple");
  });

  test("marks on nothing are none, however they are aligned", async () => {
    const random = seededRandom(5);
    for (const count of [1, 3, 8, 24]) {
      const marks = marksAt(TIMES.slice(0, count).map((time) => time + random.uniform()));
      expect((await verdictOn({ rows: background, marks })).verdict).toBe("none");
    }
  });
});

test("the eyes are known without landmarks, and even if nothing shows where the face is", async () => {
  const { judged } = await spikes({ rows: withBumps(quiet(), BLINK, TIMES, 0.06), marks: marksAt(TIMES) });
  const spike = await spikes(spiking());
  for (const axes of [ATLAS.axes, UNKNOWN_AXES]) {
    expect(judged({ axes, midline: 0 }).reason).toContain("eyes");
    expect(spike.judged({ axes, midline: 0 }).verdict).toBe("localized");
  }
});

test("a few spikes, or weak ones, keep their place as uncertain", async () => {
  expect((await spikes(spiking(scaled(left, 2), TIMES.slice(0, 3)))).judged()).toEqual({
    verdict: "uncertain",
    reason: expect.stringContaining("only 3 events"),
  });
  expect((await spikes(spiking(scaled(left, 0.25)))).judged().verdict).toBe("uncertain");
});

describe("a blink 375 ms after the marks", () => {
  const later = TIMES.map((time) => time + 0.375);

  test("is not localised in the place of a spike that is far smaller", async () => {
    const data = spiking();
    withBumps(data.rows, scaled(BLINK, 3), later, 0.05);
    const found = await spikes(data);
    expect(Math.abs(found.observation.spikes!.latencies.peak)).toBeLessThan(0.02);
    expect(distance(found.peak.position, LEFT)).toBeLessThan(0.015);
    const sources = { positions, expectedErrors: new Float64Array(positions.length), clearances: positions };
    const cautions = findingCautions(
      { ...found, ...found.judged() },
      { sources: { ...sources, tissues: new Int32Array() } },
    );
    expect(cautions).toContainEqual(expect.stringMatching(/far larger wave lies 3[678]\d ms/));
  });

  test("leaves marks on nothing without a place", async () => {
    const { observation, judged } = await spikes({
      rows: withBumps(quiet(), BLINK, later, 0.05),
      marks: marksAt(TIMES),
    });
    expect(Math.abs(observation.spikes!.latencies.peak)).toBeLessThanOrEqual(0.075);
    expect(["none", "artefact"]).toContain(judged().verdict);
  });
});

describe("the heart", () => {
  const random = seededRandom(6);
  const beats = Array.from({ length: 55 }, (_, i) => 2 + 0.82 * i + 0.02 * random.normal());
  const withEcg = (rows: Rows, marks: Mark[]) => {
    const [ecg] = withBumps([scaled(background[0], 0.5)], Float64Array.of(1e-3), beats, 0.012);
    const recording = memoryRecording([...CAP_32, "ECG"], [...rows, ecg], RATE, marks);
    const channels = recording.channels.map((one) => (one.name === "ECG" ? { ...one, kind: "other" as const } : one));
    return analyse({ ...recording, channels }, { events: ["spike"] });
  };

  test("is named when the marks fall on the ECG's beats, even if their field is like a spike's", async () => {
    const some = beats.filter((_, i) => i % 7 === 0 || i % 9 === 0);
    const { rows, marks } = spiking(left, some);
    expect((await withEcg(rows, marks)).judged()).toEqual({
      verdict: "artefact",
      reason: expect.stringMatching(/ECG/),
    });
    const apart = spiking();
    expect((await withEcg(apart.rows, apart.marks)).judged().verdict).toBe("localized");
  });

  test("is named without an ECG by its even slope across the head, and its pulse", async () => {
    const slope = Float64Array.from(cap, ({ position }) => dot(subtract(position, [0, 0, 0.03]), [0.8, 0.4, 0.4]));
    const rows = withBumps(quiet(), withPeak(slope, 1.5e-5), beats, 0.012);
    expect((await spikes({ rows, marks: marksAt(beats) })).judged().reason).toContain("heartbeat");
  });

  test("is not blamed for periodic discharges", async () => {
    expect((await spikes(spiking(scaled(left, 2), beats))).judged().verdict).toBe("localized");
  });
});

describe("a window given as a seizure", () => {
  const rhythm = (hz: number, volts: number, isOn: (time: number) => boolean) => {
    const field = withPeak(left, volts);
    const rows = background.map((row, e) =>
      row.map((value, i) => value + (isOn(i / RATE) ? field[e] * Math.sin((2 * Math.PI * hz * i) / RATE) : 0)),
    );
    return memoryRecording(CAP_32, rows, RATE);
  };

  test("has a place if its rhythm is new, wherever in the file it lies", async () => {
    for (const start of [0, 35]) {
      const recording = rhythm(5, 8e-5, (time) => time > start && time < start + 10);
      const { judged, peak } = await analyse(recording, { seizure: [start, start + 3] });
      expect([judged().verdict, peak.source]).toEqual(["localized", sourceAt(LEFT)]);
    }
  });

  test("has none if the rhythm is there all the time, is a brief burst, or leaves no background", async () => {
    const [steady, burst] = [rhythm(10, 8e-5, () => true), rhythm(10, 8e-5, (time) => time > 30 && time < 31.2)];
    for (const [recording, seizure] of [
      [steady, [0, 4]],
      [steady, [30, 34]],
      [steady, [0, 49]],
      [burst, [30, 31.2]],
    ] as const)
      expect((await analyse(recording, { seizure: [...seizure] })).judged().verdict).toBe("none");
  });

  test("is uncertain in a clip that holds nothing else", async () => {
    const clip = { ...rhythm(5, 8e-5, () => true), segments: [{ start: 0, duration: 4 }] };
    expect((await analyse(clip, { seizure: [0, 3.9] })).judged()).toEqual({
      verdict: "uncertain",
      reason: expect.stringContaining("no other EEG"),
    });
  });
});

test("an instant has a place on a spike, and none beside it or on a pop", async () => {
  const { rows } = spiking(withPeak(left, 2e-4), [20]);
  rows[at("P4")].fill(3e-4, 30 * RATE, 30 * RATE + 10);
  const verdicts = [];
  for (const time of [20, 25, 30.02])
    verdicts.push(
      (await analyse(memoryRecording(CAP_32, rows, RATE), { time, goodChannels: ["P4"] })).judged().verdict,
    );
  expect(verdicts).toEqual(["localized", "none", "artefact"]);
});

test("a source that dSPM draws into the depth is uncertain, where sLORETA's is localised", async () => {
  const focus: Vec3 = [-0.06, 0.01, 0.04];
  const data = spiking(dipoleField(cap, focus, [4e-7, 1e-7, 1e-7]));
  const [exact, biased] = await Promise.all(
    (["sloreta", "dspm"] as const).map((method) => spikes(data, { method, uncertainty: true })),
  );
  expect([exact.peak.source, exact.judged().verdict]).toEqual([sourceAt(focus), "localized"]);
  expect(distance(biased.peak.position, focus)).toBeGreaterThan(0.02);
  expect(biased.judged()).toEqual({ verdict: "uncertain", reason: expect.stringContaining("dSPM is biased") });
});
