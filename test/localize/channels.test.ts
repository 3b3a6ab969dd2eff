import { describe, expect, test } from "vitest";
import { zeroRows, type Rows } from "../../core/math/rows.js";
import { chooseChannels } from "../../core/signal/channels.js";
import { CAP_32, memoryRecording } from "../../testbed/eeg.js";
import { analyse, at, cap, LEFT, left, RATE, sourceAt, spikes, spiking, TIMES } from "./scene.js";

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
      "not EEG",
      "at the same place as EEG T3-Ref",
    ]);
    await expect(analyse(recording, { events: ["spike"], badChannels: ["Q1"] })).rejects.toThrow(/no channel "Q1"/);
  });

  test("that share a label give way to the live one, wherever it stands", async () => {
    const { rows, marks } = spiking();
    const plain = await spikes({ rows, marks });
    const dead = [rows[0].map(() => 1e-4), rows[1].map((value) => 50 * value), rows[2].map(() => NaN)];
    const names = ["T7", "EEG F7", "Cz"];
    const first = await spikes({ rows: [...dead, ...rows], marks }, {}, [...names, ...CAP_32]);
    const last = await spikes({ rows: [...rows, ...dead], marks }, {}, [...CAP_32, ...names]);
    for (const { map, eeg } of [first, last]) {
      expect(map).toEqual(plain.map);
      expect(eeg.leftOut.map(({ name }) => name)).toEqual(names);
    }
  });

  test("on two references give a map that the difference between the references cannot change", async () => {
    const data = spiking();
    const isEars = (name: string) => ["F7", "T7", "P7"].includes(name);
    const names = CAP_32.map((name) => `EEG ${name}-${isEars(name) ? "LE" : "AVG"}`);
    const rows = against(
      data.rows,
      CAP_32.map((name) => [name, isEars(name) ? "T9" : "Cz"]),
    );
    const [mixed, common] = [await spikes({ ...data, rows }, {}, names), await spikes(data, {}, names)];
    expect([mixed.eeg.referencing.groups.length, mixed.peak.source]).toEqual([2, sourceAt(LEFT)]);
    mixed.map.forEach((value, k) => expect(value / common.map[k]).toBeCloseTo(1, 6));
  });

  test("whose labels nearly match are left out with the reason, and running numbers are no part of a name", () => {
    const labels = ["Fp1-REF-0", "Fp1-REF-1", "Fp2", "EEG 01-REF", "F7 new", "T7-old", "Cz-LE", "X9"];
    const recording = memoryRecording(labels, [new Float64Array(1)], RATE);
    const { used, leftOut } = chooseChannels(recording, CAP_32, {});
    expect(used.map(({ plus, minus }) => [plus, minus])).toEqual([
      [0, ""],
      [0, ""],
      [1, ""],
    ]);
    expect(leftOut.map(({ reason }) => reason)).toEqual(
      [/if it is O1/, /if it is F7/, /what follows/, /only channel against/, /^no position$/].map((reason) =>
        expect.stringMatching(reason),
      ),
    );
    expect(chooseChannels(recording, CAP_32, { badChannels: ["fp1"] }).leftOut.slice(0, 2)).toMatchObject([
      { reason: "named as bad" },
      { reason: "named as bad" },
    ]);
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
