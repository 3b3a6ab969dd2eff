import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesSource } from "../../core/formats/files.js";
import { labelledChannel } from "../../core/formats/recordings/channels.js";
import { openRecording } from "../../core/formats/recordings/index.js";
import { matrixSlab, storedInSlabs } from "../../core/formats/recordings/samples/slabs.js";
import { nodeFiles } from "../../host/files.js";
import { fuzz } from "../formats/damage.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { bytesOf, edf, EVERY_FORMAT, NAMES, SAMPLES } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

describe.each(Object.entries(EVERY_FORMAT))("%s", (format, contents) => {
  test("gives the same recording, from a folder with a space, an accent and Japanese", async () => {
    const folder = scratchFolder();
    for (const [name, content] of Object.entries(contents)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    const task = listeningTask();
    const recording = await openRecording(nodeFiles, join(folder, Object.keys(contents)[0]), {}, task);
    const eeg = recording.channels.filter(({ kind }) => kind === "eeg");
    const names = format.startsWith("EGI") ? ["E1", "E2", "E3"] : NAMES;
    expect(eeg).toEqual(names.map((name) => ({ name, kind: "eeg", rateHz: 4, unit: "V", bad: false })));
    expect((await microvolts(recording)).slice(0, 3)).toEqual(SAMPLES);
    const spikes = recording.marks.filter(({ label }) => label.startsWith("spik")).map(({ time }) => time);
    expect(spikes).toEqual(/evoked|BESA|Nicolet/.test(format) ? [] : [expect.closeTo(1.25, 9)]);
    expect(task.warnings).toEqual([]);
  });

  test("when damaged, is read or refused, and never crashes", async () => {
    const attempt = async (damaged: typeof contents) => {
      const recording = await openFrom(damaged);
      expect(recording.segments.every(({ start, duration }) => Number.isFinite(start) && duration > 0)).toBe(true);
      expect((await microvolts(recording)).flat().length).toBeLessThan(10_000);
    };
    await fuzz(contents, attempt, 1.5);
  });
});

test("any window of any layout is the matching slice", async () => {
  const small = fc.integer({ min: 1, max: 5 });
  const layout = fc.record({ channels: small, samples: small, blocks: small, gap: fc.nat(3), byChannel: fc.boolean() });
  const property = fc.property(layout, fc.nat(50), fc.nat(50), async ({ blocks, gap, ...matrix }, a, b) => {
    const { channels, samples, byChannel } = matrix;
    const value = (channel: number, sample: number) => 1000 * channel + sample;
    const stored = Array.from({ length: 2 * blocks }, (_, block) => [
      ...Array.from({ length: channels * samples }, (_, i) =>
        byChannel
          ? value(Math.floor(i / samples), block * samples + (i % samples))
          : value(i % channels, block * samples + Math.floor(i / channels)),
      ),
      ...new Array<number>(gap).fill(-1),
    ]);
    const source = bytesSource("a", bytesOf(Int16Array.from(stored.flat())));
    const blockStride = 2 * stored[0].length;
    const slabs = [0, blocks * blockStride].map((offset) => ({
      ...matrixSlab(source, { ...matrix, offset, type: "i2", littleEndian: true }),
      blocks,
      blockStride,
    }));
    const [first, end] = [a, b].map((at) => at % (2 * blocks * samples + 1)).sort((x, y) => x - y);
    const rows = await storedInSlabs(slabs)(first, end - first, [channels - 1, 0]);
    expect(rows).toEqual(
      [channels - 1, 0].map((channel) => new Float64Array(end - first).map((_, i) => value(channel, first + i))),
    );
  });
  await fc.assert(property);
});

test("a window that leaves its segment is our fault, not a read of other samples", async () => {
  const recording = await openFrom({ "a.edf": edf({ recordOnsets: [0, 5] }) });
  await expect(recording.read({ segment: 0, first: 3, count: 2, channels: [0] })).rejects.toThrow(RangeError);
});

test.each([
  [
    "eeg",
    [
      "Fp1",
      "EEG T3-REF",
      "E129",
      "VREF",
      "A1",
      "M2",
      "Sp1",
      "T1",
      "POz",
      "FP1-F7",
      "EEG 001",
      "12",
      "LA3",
      "LOC1",
      "HR2",
    ],
  ],
  [
    "other",
    [
      "EKG EKG",
      "EEG EKG1-REF",
      "HEOG",
      "EMG chin",
      "Status",
      "STI 014",
      "SpO2",
      "PHOTIC-REF",
      "DC03",
      "EXG1",
      "EEG LOC-REF",
    ],
  ],
])("labels of kind %s", (kind, labels) => {
  expect(labels.filter((label) => labelledChannel(label, 1, "uV").kind !== kind)).toEqual([]);
});

test("every spelling of a voltage becomes volts", () => {
  const gains = ["uV", "µV", "μV", "ÂµV", "UV", "microvolt", "\x83ÊV", "æV", "¦ÌV", "mV", "V", "nV"].map(
    (unit) => labelledChannel("Cz", 1, unit).gain,
  );
  expect(gains).toEqual([...new Array(9).fill(1e-6), 1e-3, 1, 1e-9]);
  expect(labelledChannel("Cz", 1, "degC")).toMatchObject({ kind: "other", unit: "degC", gain: 1 });
});

test.each([
  ["night.TRC", /Micromed.*Export it as EDF\+/],
  ["night.EEG", /Nihon Kohden.*read_raw_nihon/],
  ["night.lay", /Persyst/],
  ["night.e", /Natus/],
  ["night.cnt", /Neuroscan/],
  ["night.xyzzy", /no recording that headfield reads/],
])("%s is refused by name", async (name, message) => {
  await expect(openFrom({ [name]: "whatever it holds" })).rejects.toThrow(message);
});

test("content outweighs a wrong extension, and a compressed recording says what to do", async () => {
  expect((await openFrom({ "night.EEG": edf() })).format).toBe("EDF+C");
  await expect(openFrom({ "a.edf.gz": Uint8Array.of(0x1f, 0x8b, 8) })).rejects.toThrow(/Unpack it first/);
});
