import { File, ready, type Dataset, type Group } from "h5wasm";
import { expect, onTestFinished, test, vi } from "vitest";
import { bytesSource } from "../../core/formats/files.js";
import { readMat } from "../../core/formats/mat/read.js";
import {
  cellValue,
  MAT_EMPTY,
  matrixValue,
  structValue,
  textValue,
  type MatValue,
} from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { openRecording } from "../../core/formats/recordings/index.js";
import { quietTask } from "../../core/task.js";
import { fuzz } from "../formats/damage.js";
import { expectClose, memoryFiles } from "../formats/support.js";
import { bytesOf, eeglab, eeglabFields, egiRaw, INTERLEAVED, mff, NAMES, SAMPLES, scalar } from "./fixtures.js";
import { microvolts, openFrom } from "./helpers.js";

/** Saves variables as MATLAB's -v7.3 does: axes reversed, classes in attributes, and cells as references. */
async function writeMat73(variables: Record<string, MatValue>) {
  const { FS } = await ready;
  const file = new File("/made.mat", "w");
  const store = file.create_group("#refs#");
  let stored = 0;
  const references = (parent: Group, name: string, items: readonly MatValue[], shape: readonly number[]) =>
    parent.create_dataset({
      name,
      shape: shape.toReversed(),
      data: items.map((item) => put(store, `r${stored++}`, item).create_reference()),
    });
  const classed = <T extends Group | Dataset>(node: T, kind: string) => (
    node.create_attribute("MATLAB_class", kind),
    node
  );
  const put = (parent: Group, name: string, value: MatValue): Group | Dataset => {
    if (value.kind === "cell") return classed(references(parent, name, value.items, value.shape), "cell");
    if (value.kind === "struct") {
      const group = classed(parent.create_group(name), "struct");
      for (const [field, entry] of value.items[0]) {
        if (value.items.length === 1) put(group, field, entry);
        else
          references(
            group,
            field,
            value.items.map((item) => item.get(field)!),
            value.shape,
          );
      }
      return group;
    }
    if (value.kind === "text") {
      const data = Uint16Array.from(value.rows[0], (letter) => letter.charCodeAt(0));
      return classed(parent.create_dataset({ name, data, shape: [data.length, 1] }), "char");
    }
    if (value.kind === "numeric" && value.values.length > 0)
      return classed(
        parent.create_dataset({ name, data: Float64Array.from(value.values), shape: value.shape.toReversed() }),
        "double",
      );
    const empty = classed(parent.create_dataset({ name, data: BigUint64Array.of(0n, 0n) }), "double");
    empty.create_attribute("MATLAB_empty", 1);
    return empty;
  };
  for (const [name, value] of Object.entries(variables)) put(file, name, value);
  file.close();
  const header = Buffer.from(`${"MATLAB 7.3 MAT-file".padEnd(124)}\0\x02IM`.padEnd(512, "\0"));
  return Buffer.concat([header, FS.readFile("/made.mat")]);
}

test("MAT 5 and 7.3 give back the variables that were saved", async () => {
  const variables = {
    list: cellValue([textValue("é脳"), matrixValue([1, 2, 3, 4, 5, 6], 3), MAT_EMPTY]),
    nested: structValue({ inner: structValue({ x: scalar(1) }, { x: scalar(2) }) }),
  };
  for (const bytes of [writeMat(variables), await writeMat73(variables)])
    expect(Object.fromEntries(await readMat(bytes, "a.mat"))).toEqual(variables);
});

test("a dataset in MAT 7.3 reads like one in MAT 5, and a cut one is refused", async () => {
  const bytes = await writeMat73(eeglabFields());
  const recording = await openFrom({ "a.set": bytes });
  expect([recording.channels.map(({ name }) => name), await microvolts(recording)]).toEqual([NAMES, SAMPLES]);
  expect(recording.marks).toEqual([{ time: 1.25, duration: 0, label: "spike" }]);
  await expect(openFrom({ "a.set": bytes.subarray(0, 2000) })).rejects.toThrow(/MAT 7.3 file is damaged/);
});

test("the work on a MAT 7.3 file is in proportion to its cells", async () => {
  const library = await ready;
  // Finding a reference's name takes the library a search of the whole file.
  const [searches, listings, lookups] = (["get_referenced_name", "get_names", "get_type"] as const).map((name) =>
    vi.spyOn(library, name),
  );
  onTestFinished(() => void vi.restoreAllMocks());
  const workFor = async (count: number) => {
    const list = cellValue(Array.from({ length: count }, (_, i) => scalar(i)));
    const bytes = await writeMat73({ list });
    vi.clearAllMocks();
    expect((await readMat(bytes, "a.mat")).get("list")).toEqual(list);
    expect(searches).not.toHaveBeenCalled();
    return lookups.mock.calls.length + listings.mock.results.flatMap(({ value }) => value).length;
  };
  const [small, large] = [await workFor(100), await workFor(400)];
  expect(small).toBeGreaterThan(100);
  expect(large).toBeLessThan(4 * small);
});

test("a damaged MAT 7.3 dataset is read or refused", async () => {
  await fuzz({ "a.set": await writeMat73(eeglabFields()) }, openFrom, 0.5);
});

test.each([
  ["as the struct EEG", eeglab],
  ["as loose variables", (more: Record<string, MatValue>) => writeMat(eeglabFields(more))],
])("a long dataset saved %s is read by window", async (_, save) => {
  const pnts = 100_000;
  const values = new Float64Array(3 * pnts).map((_, i) => i);
  const bytes = save({ pnts: scalar(pnts), data: { kind: "numeric", shape: [3, pnts], values } });
  const source = bytesSource("a.set", bytes);
  let taken = 0;
  const read: typeof source.read = async (offset, length) => {
    const piece = await source.read(offset, length);
    taken += piece.length;
    return piece;
  };
  const files = { ...memoryFiles({ "a.set": bytes.subarray(0, 128) }), open: async () => ({ ...source, read }) };
  const recording = await openRecording(files, "a.set", {}, quietTask);
  const [row] = await recording.read({ segment: 0, first: 90_000, count: 2, channels: [1] });
  expectClose(row, [0.270001, 0.270004], 1e-12);
  expect(recording.marks).toHaveLength(1);
  expect(taken).toBeLessThan(bytes.length / 100);
});

test("a variable named data beside the dataset is not taken for its samples", async () => {
  const bytes = writeMat({ data: matrixValue(new Float64Array(24), 8), EEG: structValue(eeglabFields()) });
  expect(await microvolts(await openFrom({ "a.set": bytes }))).toEqual(SAMPLES);
});

test("cells nested without end are refused in both versions", async () => {
  const deep = Array.from({ length: 50 }).reduce<MatValue>((inner) => cellValue([inner, scalar(0)]), scalar(1));
  for (const bytes of [writeMat({ deep }), await writeMat73({ deep })])
    await expect(readMat(bytes, "a.mat")).rejects.toThrow(/nested too deeply/);
});

test("boundaries and epochs cut the recording, and a single epoch around its event is an average", async () => {
  const starts = async (more: Record<string, MatValue>) =>
    (await openFrom({ "a.set": eeglab(more) })).segments.map(({ start }) => start);
  const boundary = (latency: number) => ({
    type: textValue("boundary"),
    latency: scalar(latency),
    duration: scalar(999),
  });
  expect(await starts({ event: structValue(boundary(0.5), boundary(3.5)) })).toEqual([0, 0.75]);
  expect(await starts({ pnts: scalar(4), trials: scalar(2), xmin: scalar(-0.25) })).toEqual([0, 1]);
  expect(await starts({ xmin: scalar(-0.25) })).toEqual([-0.25]);
});

test("EEGLAB's positions turn from x at the nose to y at the nose, and its types are honoured", async () => {
  const location = (labels: string, type: string, [X, Y, Z]: number[]) => ({
    labels: textValue(labels),
    type: textValue(type),
    X: scalar(X),
    Y: scalar(Y),
    Z: scalar(Z),
  });
  const chanlocs = structValue(
    location("Fpz", "EEG", [90, 0, 0]),
    location("T7", "", [0, 80, 0]),
    location("X1", "ECG", [0, 0, 0]),
  );
  const { channels } = await openFrom({ "a.set": eeglab({ chanlocs }) });
  expect(channels.map(({ kind, position }) => [kind, position])).toEqual([
    ["eeg", [0, 0.09, 0]],
    ["eeg", [-0.08, 0, 0]],
    ["other", undefined],
  ]);
});

test("a renamed .fdt is found, and one of the wrong size or none is refused", async () => {
  const set = { "a.set": eeglab({ data: textValue("old.fdt") }) };
  const fdt = bytesOf(Float32Array.from(INTERLEAVED));
  expect(await microvolts(await openFrom({ ...set, "a.fdt": fdt }, { path: "a.fdt" }))).toEqual(SAMPLES);
  await expect(openFrom({ ...set, "a.fdt": fdt.subarray(4) })).rejects.toThrow(/holds 23 numbers.*need 24/);
  await expect(openFrom(set)).rejects.toThrow(/"old.fdt", is missing/);
});

test("EGI's segments carry their categories", async () => {
  const { segments, marks } = await openFrom({ "a.raw": egiRaw(5) });
  expect(segments.map(({ start }) => start)).toEqual([0, 1]);
  expect(marks.map(({ label }) => label)).toEqual(["left", "right", "spik"]);
});

test.each([1e6, 1e9])(
  "MFF's epochs, at %d ticks a second, keep their gap, and its gains and bad channels hold",
  async (ticks) => {
    const epoch = (begin: number, end: number) =>
      `<epoch><beginTime>${begin * ticks}</beginTime><endTime>${end * ticks}</endTime></epoch>`;
    const gains = '<calibration><type>GCAL</type><channels><ch n="1">2</ch></channels></calibration>';
    const recording = await openFrom(
      mff({
        "a.mff/epochs.xml": `<epochs>${epoch(0, 1.5)}${epoch(10, 10.5)}</epochs>`,
        "a.mff/info1.xml": `<dataInfo><EEG/>${gains}<channels exclusion="badChannels">2 3</channels></dataInfo>`,
      }),
      { path: "a.mff" },
    );
    expect(recording.segments).toEqual([
      { start: 0, duration: 1.5 },
      { start: expect.closeTo(10, 9), duration: 0.5 },
    ]);
    expect(recording.channels.map(({ bad }) => bad)).toEqual([false, true, true]);
    expect(await microvolts(recording)).toEqual([SAMPLES[0].map((value) => 2 * value), SAMPLES[1], SAMPLES[2]]);
  },
);
