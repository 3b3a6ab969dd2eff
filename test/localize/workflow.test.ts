import { describe, expect, test } from "vitest";
import { nearestPoints } from "../../core/geometry/neighbours.js";
import { distance, dot, pointAt, type Vec3 } from "../../core/geometry/vector.js";
import { selectGain } from "../../core/inverse/gain.js";
import { addTo, gram, mean, scaled, zeroRows, type Rows } from "../../core/math/rows.js";
import { normals, seededRandom } from "../../core/math/sampling.js";
import type { Covariance, Mark, Recording } from "../../core/signal/recording.js";
import { addFaults, addSpikes } from "../../core/signal/simulate.js";
import { suggestSpikes } from "../../core/signal/suggest.js";
import { mapAt } from "../../core/signal/traces.js";
import { findRegion, findSource, momentCourse } from "../../core/study/localize/finding.js";
import { capOf, observe } from "../../core/study/localize/index.js";
import type { Analysis } from "../../core/study/schema/analysis.js";
import { quietTask } from "../../core/task.js";
import {
  CAP_32,
  dipoleField,
  exactLeadfield,
  memoryRecording,
  shellGrid,
  sphereBackground,
  sphereCap,
} from "../support/eeg.js";
import { listeningTask } from "../support/run.js";

const RATE = 250;
const cap = sphereCap(CAP_32);
const positions = shellGrid(0.01);
const leadfield = exactLeadfield(cap, positions);
const background = sphereBackground(cap, 50, RATE);
const [LEFT, RIGHT]: Vec3[] = [
  [-0.06, 0.01, 0],
  [0.03, 0.04, 0.04],
];
const left = dipoleField(cap, LEFT, [4e-7, 1e-7, 1e-7]);
const right = dipoleField(cap, RIGHT, [0, -2e-7, -4e-7]);
const sourceAt = (place: Vec3) => nearestPoints(positions, place, 1)[0].index;
const TIMES = Array.from({ length: 24 }, (_, i) => 2 + 1.9 * i);
const at = (name: string) => CAP_32.indexOf(name);

function spiking(field = left, times = TIMES, rows = background.map((row) => row.slice()), jitter = 0.012) {
  return { rows, marks: addSpikes(rows, RATE, { field, times, label: "Spike", jitter }, seededRandom(3)) };
}

async function analyse(recording: Recording, analysis: Analysis, covariance?: Covariance) {
  const task = listeningTask();
  const { eeg, observations } = await observe(
    { recording, covariance: covariance && { ...covariance, path: "cov.fif" } },
    cap,
    analysis,
    task,
  );
  const gain = selectGain(leadfield, eeg.referencing.electrodes, "free");
  const worn = capOf(
    eeg,
    { electrodes: cap.map(() => ({ implanted: false })) },
    1e-3 * (analysis.electrodeErrorMm ?? 2),
  );
  const findings = await Promise.all(observations.map((one) => findSource(gain, worn, one, analysis, task)));
  return { eeg, worn, findings, ...findings[0], warnings: task.warnings.join("\n") };
}

const spikes = ({ rows, marks }: { rows: Rows; marks: Mark[] }, analysis: Analysis = {}, names = CAP_32) =>
  analyse(memoryRecording(names, rows, RATE, marks), { events: ["spike"], ...analysis });

describe("marked spikes", () => {
  test("are aligned, averaged and localised through hum, offsets, a dead and a noisy channel", async () => {
    const data = spiking();
    addFaults(data.rows, RATE, { mainsHz: 60, dead: at("Cz"), noisy: at("O2") }, seededRandom(4));
    const { eeg, observation, peak, course, findings } = await spikes(data);
    expect(eeg.feed.filter).toEqual({ lowHz: 0.5, highHz: 80, notchHz: 60 });
    expect(eeg.leftOut).toEqual([
      { name: "Cz", reason: "flat" },
      { name: "O2", reason: "noisy" },
    ]);
    expect(findings).toHaveLength(1);
    const { epochs, latencies } = observation.spikes!;
    const errors = epochs.epochs.map(({ mark, shift }, i) => mark + shift + latencies.peak - TIMES[i]);
    expect(errors).toHaveLength(24);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.007);
    // The simulated rise is a Gaussian of 11 ms, which is at half height 13 ms before its peak.
    expect(latencies.peak - latencies["half-rise"]).toBeCloseTo(0.012, 2);
    expect(latencies.onset).toBeLessThan(latencies["half-rise"]);
    expect([peak.source, peak.time]).toEqual([sourceAt(LEFT), latencies["half-rise"]]);
    expect(dot(peak.orientation, [4, 1, 1]) / Math.sqrt(18)).toBeGreaterThan(0.98);
    expect(course.map(({ time }) => time)).toEqual(expect.arrayContaining(Object.values(latencies)));
    const moments = momentCourse(findings[0], observation.traces);
    expect(mapAt(moments, latencies.peak)[0] / Math.hypot(4e-7, 1e-7, 1e-7)).toBeCloseTo(1, 1);
    expect(observation.baselineVariance).toBeGreaterThan(0.5);
    expect(observation.baselineVariance).toBeLessThan(1.5);
  });

  test("have a noise that falls with their number, and a region that shrinks with it", async () => {
    const data = spiking(scaled(left, 0.6));
    const [few, many] = [await spikes({ ...data, marks: data.marks.slice(0, 6) }), await spikes(data)];
    const power = ({ observation }: typeof few) => mean(observation.noise.covariance.map((row, e) => row[e]));
    expect(power(few) / power(many)).toBeCloseTo(4, 0);
    const reach = async (finding: typeof few, error: number) =>
      (await findRegion(finding, { ...finding.worn, error }, undefined, quietTask)).reach;
    expect(await reach(few, 0.002)).toBeGreaterThan(await reach(many, 0.002));
    expect(await reach(many, 0.005)).toBeGreaterThan(await reach(many, 0.002));
  });

  test("of two topographies under one label are averaged apart, the more frequent first", async () => {
    const first = spiking(
      left,
      TIMES.filter((_, i) => i % 3 !== 0),
    );
    const second = spiking(
      right,
      TIMES.filter((_, i) => i % 3 === 0),
      first.rows,
    );
    const { findings, warnings } = await spikes({ rows: first.rows, marks: [...first.marks, ...second.marks] });
    expect(findings.map(({ observation }) => [observation.label, observation.spikes!.singles.length])).toEqual([
      ["spike, type 1", 16],
      ["spike, type 2", 8],
    ]);
    expect(distance(findings[0].peak.position, LEFT)).toBeLessThan(0.011);
    expect(distance(findings[1].peak.position, RIGHT)).toBeLessThan(0.011);
    expect(warnings).toMatch(/2 different topographies/);
  });

  test("of two topographies get a warning that names the fewer, before they are strong enough to be parted", async () => {
    const outcomes = [];
    for (const size of [0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 1]) {
      const first = spiking(scaled(left, size), TIMES.slice(0, 16));
      const second = spiking(scaled(right, size), TIMES.slice(16), first.rows);
      const { findings, warnings } = await spikes({ rows: first.rows, marks: [...first.marks, ...second.marks] });
      const named = second.marks.filter(({ time }) => warnings.includes(time.toFixed(3)));
      outcomes.push(
        findings.length > 1 ? "parted" : /may hold two/.test(warnings) && named.length >= 7 ? "warned" : "-",
      );
    }
    expect(outcomes.join(" ")).toMatch(/^(- )*(warned )+(parted ?)+$/);
  });

  test("that spread from one place to another stay one type, and the course shows the spread", async () => {
    const early = spiking(left);
    spiking(
      right,
      TIMES.map((time) => time + 0.02),
      early.rows,
    );
    const { findings, course, peak } = await spikes(early);
    expect(findings).toHaveLength(1);
    expect(distance(peak.position, LEFT)).toBeLessThan(0.021);
    expect(Math.min(...course.map(({ position }) => distance(position, RIGHT)))).toBeLessThan(0.021);
  });

  test.each([0.15, 0.3])("of one type are not split when they are weak (× %d)", async (size) => {
    for (const count of [6, 8, 24])
      expect((await spikes(spiking(scaled(right, size), TIMES.slice(0, count)))).findings).toHaveLength(1);
  });

  test("of one type that show above the background get no warning of two", async () => {
    for (const count of [6, 8, 24]) expect((await spikes(spiking(right, TIMES.slice(0, count)))).warnings).toBe("");
  });

  test("are set aside with a reason", async () => {
    const { rows, marks } = spiking(left, TIMES.slice(1));
    rows[at("F4")].fill(2e-3, Math.round(TIMES[5] * RATE), Math.round(TIMES[5] * RATE) + 20);
    const mark = (time: number, label = "spike", duration = 0) => ({ time, label, duration });
    const extra = [
      mark(0.05),
      mark(TIMES[0]),
      mark(marks[8].time + 0.01),
      mark(TIMES[12] + 0.2, "boundary"),
      mark(TIMES[15] - 0.5, "BAD_chewing", 1),
      mark(99),
    ];
    const { observation, peak } = await spikes({ rows, marks: [...marks, ...extra] });
    expect(observation.spikes!.epochs.setAside.map(({ reason }) => reason)).toEqual(
      [
        /too near/,
        /unlike the others/,
        /artefact of \d+ µV in F4/,
        /twice/,
        /too near a gap/,
        /BAD_chewing/,
        /outside/,
      ].map((reason) => expect.stringMatching(reason)),
    );
    expect(peak.source).toBe(sourceAt(LEFT));
  });

  test("without any noise are found exactly, and no channel is thought bad", async () => {
    const { peak, eeg, observation } = await spikes(
      spiking(right, TIMES.slice(0, 8), zeroRows(cap.length, 20 * RATE), 0),
    );
    expect([peak.source, eeg.leftOut, observation.spikes!.singles.length]).toEqual([sourceAt(RIGHT), [], 8]);
  });

  test("in short epochs, or one alone, are enough", async () => {
    const { rows } = spiking(left, TIMES, undefined, 0);
    const pieces = rows.map((row) =>
      Float64Array.from(
        TIMES.flatMap((time) => [...row.subarray(Math.round(time * RATE) - 50, Math.round(time * RATE) + 50)]),
      ),
    );
    const segments = TIMES.map((_, i) => ({ start: 0.4 * i, duration: 0.4 }));
    const marks = segments.map(({ start }) => ({ time: start + 0.2, duration: 0, label: "spike" }));
    expect(
      (await analyse(memoryRecording(CAP_32, pieces, RATE, marks, { segments }), { events: ["spike"] })).peak.source,
    ).toBe(sourceAt(LEFT));
    const single = await spikes(spiking(scaled(left, 3), [10]), { latency: "peak" });
    expect(distance(single.peak.position, LEFT)).toBeLessThan(0.011);
  });

  test("lead from two marks to the others, and not to another type", async () => {
    const { rows, marks } = spiking();
    spiking(
      right,
      TIMES.map((time) => time + 0.9),
      rows,
    );
    const { eeg, observation } = await spikes({ rows, marks: marks.slice(0, 2) });
    const template = { average: observation.traces, whitening: observation.whitener.rows, marks: TIMES.slice(0, 2) };
    const found = await suggestSpikes(eeg, template, quietTask);
    expect(found.length).toBeGreaterThanOrEqual(19);
    const { peak } = observation.spikes!.latencies;
    for (const { time } of found)
      expect(Math.min(...TIMES.slice(2).map((truth) => Math.abs(time + peak - truth)))).toBeLessThan(0.009);
  });

  test("in a day of recording are read, and little else", async () => {
    const { rows, marks } = spiking(left, [25]);
    const short = memoryRecording(CAP_32, rows, RATE);
    let samples = 0;
    // The same 50 s over and over, with a mark in one repetition of 100.
    const day: Recording = {
      ...short,
      segments: [{ start: 0, duration: 86400 }],
      marks: Array.from({ length: 17 }, (_, i) => ({ ...marks[0], time: marks[0].time + 5000 * i })),
      read: (window) => ((samples += window.count), short.read({ ...window, first: window.first % (50 * RATE) })),
    };
    expect((await analyse(day, { events: ["spike"] })).observation.spikes!.singles).toHaveLength(17);
    expect(samples / RATE).toBeLessThan(17 * 9 + 50);
  });

  test("with an unknown label get the list of labels", async () => {
    await expect(spikes(spiking(), { events: ["sharp"] })).rejects.toThrow(
      /No mark is labelled "sharp".*"Spike" \(24\)/,
    );
  });
});

describe("channels", () => {
  const against = (rows: Rows, pairs: string[][]) =>
    pairs.map(([plus, minus]) => rows[at(plus)].map((value, i) => value - rows[at(minus)][i]));

  test("on any common reference give the same map, and a flat reference is not thought dead", async () => {
    const data = spiking();
    const plain = await spikes(data);
    const toCz = await spikes({
      ...data,
      rows: against(
        data.rows,
        CAP_32.map((name) => [name, "Cz"]),
      ),
    });
    const others = CAP_32.filter((name) => name !== "Cz");
    const named = await spikes(
      {
        ...data,
        rows: against(
          data.rows,
          others.map((name) => [name, "Cz"]),
        ),
      },
      {},
      others.map((name) => `${name}-Cz`),
    );
    for (const { map } of [toCz, named]) map.forEach((value, k) => expect(value / plain.map[k]).toBeCloseTo(1, 6));
  });

  test("are matched by name in any order and spelling, and the rest are named", async () => {
    const { rows, marks } = spiking();
    const names = [
      ...CAP_32.map((name) => `EEG ${name === "T7" ? "T3" : name.toUpperCase()}-Ref`).reverse(),
      "X9",
      "T7",
      "ECG",
    ];
    const recording = memoryRecording(names, [...rows.toReversed(), rows[0], rows[1], rows[2]], RATE, marks);
    const channels = recording.channels.map((channel) =>
      channel.name === "ECG" ? { ...channel, kind: "other" as const } : channel,
    );
    const { peak, eeg } = await analyse({ ...recording, channels }, { events: ["SPIKE"], badChannels: ["fp1"] });
    expect(peak.source).toBe(sourceAt(LEFT));
    expect(eeg.leftOut.map(({ reason }) => reason)).toEqual([
      "named as bad",
      "no position",
      "at the same place as EEG T3-Ref",
      "not EEG",
    ]);
    await expect(analyse(recording, { events: ["spike"], badChannels: ["Q1"] })).rejects.toThrow(/no channel "Q1"/);
  });

  test("of a double banana are solved as differences, chain by chain", async () => {
    const chains = ["Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fp2 F8 T8 P8 O2", "Fp2 F4 C4 P4 O2", "Fz Cz Pz"].map(
      (chain) => chain.split(" "),
    );
    const pairs = chains.flatMap((chain) => chain.slice(1).map((name, i) => [chain[i], name]));
    const data = spiking(left, TIMES.slice(0, 4), zeroRows(cap.length, 12 * RATE));
    const { peak, eeg, observation } = await spikes(
      { ...data, rows: against(data.rows, pairs) },
      {},
      pairs.map((pair) => pair.join("-")),
    );
    expect([eeg.referencing.groups.length, observation.whitener.rows.length]).toEqual([3, 16]);
    expect([peak.source, peak.goodnessOfFit]).toEqual([sourceAt(LEFT), expect.closeTo(1, 6)]);
  });

  test("too few of which match are refused, with both lists", async () => {
    const names = CAP_32.map((name, i) => (i < 5 ? name : `Ch${i}`));
    await expect(spikes(spiking(), {}, names)).rejects.toThrow(/Only 5 .* no position: Ch5.* electrodes are Fp1/);
  });
});

describe("one instant", () => {
  const offsets = normals(seededRandom(5), cap.length).map((value) => 1e-4 * value);
  const pulse = () => cap.map((_, e) => new Float64Array(100).map((_, i) => offsets[e] + (i === 70 ? right[e] : 0)));
  const evoked = (rows: Rows, changes: Partial<Recording> = {}) =>
    memoryRecording(CAP_32, rows, RATE, [], {
      segments: [{ start: -0.2, duration: 0.4 }],
      evoked: { condition: "tone", averaged: 25, conditions: ["tone"] },
      ...changes,
    });
  const covariance = {
    names: CAP_32,
    matrix: Float64Array.from(gram(background).flatMap((row) => [...scaled(row, 1 / (50 * RATE))])),
    bad: ["Fz"],
  };

  test("of an evoked response loses its pre-stimulus mean, unless told otherwise", async () => {
    const { peak } = await analyse(evoked(pulse()), { time: 0.081 });
    expect([peak.source, peak.time]).toEqual([sourceAt(RIGHT), expect.closeTo(0.08, 9)]);
    expect((await analyse(evoked(pulse()), { time: 0.08, baseline: "off" })).peak.goodnessOfFit).toBeLessThan(0.7);
  });

  test("uses a covariance file, divided by the number averaged, without its bad channels", async () => {
    const rows = pulse();
    rows.forEach((row, e) => addTo(row, background[e], 1 / 5));
    rows[at("Fz")][70] = 1e-3;
    const { peak, eeg, observation } = await analyse(evoked(rows), { time: 0.08 }, covariance);
    expect([peak.source, eeg.leftOut[0].name]).toEqual([sourceAt(RIGHT), "Fz"]);
    expect(observation.baselineVariance).toBeGreaterThan(0.4);
    expect(observation.baselineVariance).toBeLessThan(1.6);
  });

  test("has a projector's pattern taken from the data and the leadfield alike", async () => {
    const blink = dipoleField(cap, [0, 0.075, -0.01], [0, 2e-6, 0]);
    const rows = pulse();
    rows.forEach((row, e) => (row[70] += blink[e]));
    const projectors = [{ label: "blink", active: false, names: CAP_32, vectors: [blink] }];
    const { peak, observation } = await analyse(evoked(rows, { projectors }), { time: 0.08 });
    expect([peak.source, observation.whitener.rows.length]).toEqual([sourceAt(RIGHT), 30]);
  });

  test("of a long recording is filtered; of a clip it is not, and offsets get a warning", async () => {
    const { rows } = spiking(scaled(left, 4), [20]);
    rows.forEach((row, e) => row.forEach((value, i) => (row[i] = value + 5 * offsets[e])));
    expect((await analyse(memoryRecording(CAP_32, rows, RATE), { time: 20 })).peak.source).toBe(sourceAt(LEFT));
    const clip = memoryRecording(CAP_32, pulse(), RATE);
    expect((await analyse(clip, { time: 0.28 })).warnings).toMatch(/offsets/);
    expect((await analyse(clip, { time: 0.28, baseline: [0, 0.2] })).peak.source).toBe(sourceAt(RIGHT));
  });

  test("may be the only sample, or one of a steady field", async () => {
    for (const count of [1, 500]) {
      const rows = cap.map((_, e) => new Float64Array(count).fill(left[e]));
      const { peak } = await analyse(memoryRecording(CAP_32, rows, RATE), { time: 0 });
      expect(peak.position).toEqual(pointAt(positions, sourceAt(LEFT)));
    }
  });

  test("outside the recording, or with nothing in it, is refused", async () => {
    await expect(analyse(evoked(pulse()), { time: 85 })).rejects.toThrow(
      /Nothing was recorded at 85 s. It covers -0.2 to 0.196 s/,
    );
    await expect(analyse(evoked(zeroRows(cap.length, 100)), { time: 0.1 })).rejects.toThrow(/nothing to localise/);
  });
});

describe("a seizure", () => {
  const rows = background.map((row, e) =>
    row.map((value, i) => value + (i > 30 * RATE ? 0.5 * left[e] * Math.sin((2 * Math.PI * 5.5 * i) / RATE) : 0)),
  );
  const recording = memoryRecording(CAP_32, rows, RATE, [{ time: 40, duration: 0, label: "boundary" }]);

  test("is localised by its dominant rhythm", async () => {
    const { peak, observation, warnings } = await analyse(recording, { seizure: [31, 35] });
    expect(observation.seizure!.rhythmHz).toBeCloseTo(5.5, 0);
    expect([peak.source, warnings]).toEqual([sourceAt(LEFT), ""]);
    expect(observation.snr).toBeGreaterThan(2.5);
    expect((await analyse(recording, { seizure: [20, 24] })).observation.snr).toBeLessThan(2);
  });

  test("whose window crosses a boundary is refused", async () => {
    await expect(analyse(recording, { seizure: [38, 43] })).rejects.toThrow(/crosses a gap, a boundary/);
  });
});
