import { describe, expect, test } from "vitest";
import { distance, dot } from "../../core/geometry/vector.js";
import { findRegion, momentCourse } from "../../core/localize/finding.js";
import { mean, scaled, zeroRows } from "../../core/math/rows.js";
import { seededRandom } from "../../core/math/sampling.js";
import type { Recording } from "../../core/model/recording.js";
import { addFaults } from "../../core/signal/simulate.js";
import { suggestSpikes } from "../../core/signal/suggest.js";
import { mapAt } from "../../core/signal/traces.js";
import { quietTask } from "../../core/task.js";
import { CAP_32, memoryRecording } from "../../testbed/eeg.js";
import { analyse, at, cap, LEFT, left, RATE, RIGHT, right, sourceAt, spikes, spiking, TIMES } from "./scene.js";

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
      (await findRegion(finding, { ...finding.worn, error }, undefined, quietTask)).radius95;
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
    const { rows } = spiking(scaled(left, 3), TIMES, undefined, 0);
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
