import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { gzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/errors.js";
import { writeTck } from "../../core/formats/tracts/tck.js";
import { matrixOf } from "../../core/geometry/matrix3.js";
import { inspectFile } from "../../core/inspect/index.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { fuzz } from "../formats/damage.js";
import { listeningTask, scratchFolder } from "../support/run.js";
import { read } from "./tract-files.js";

const LINES = [
  [1, 2, 3, 4.5, -5, 6],
  [7, 8, 9],
  [0.25, 0, -64, 2, 2, 2, 3, 3, 3],
];
const bytesOf = (array: ArrayBufferView) => new Uint8Array(array.buffer);
const tck = (lines: number[][]) => writeTck(lines.map((line) => Float64Array.from(line, (mm) => mm / 1000)));
const trxMembers = (offsets: ArrayBufferView = Uint32Array.of(0, 2, 3, 6), type = "uint32") => ({
  "header.json": new TextEncoder().encode("{}"),
  "positions.3.float32": bytesOf(Float32Array.from(LINES.flat())),
  [`offsets.${type}`]: bytesOf(offsets),
});

/** One streamline of one point, in 10 × 20 × 30 voxels of 2 × 3 × 4 mm, with a scalar and a property. */
function trk(point: number[], order: string, affine: number[] = [], little = true) {
  const view = new DataView(new ArrayBuffer(1024));
  const bytes = bytesOf(view);
  const floats = (at: number, values: number[]) =>
    values.forEach((value, k) => view.setFloat32(at + 4 * k, value, little));
  bytes.set(new TextEncoder().encode("TRACK"));
  bytes.set(new TextEncoder().encode(order), 948);
  for (const [at, value] of [
    [6, 10],
    [8, 20],
    [10, 30],
    [36, 1],
    [238, 1],
  ])
    view.setInt16(at, value, little);
  for (const [at, value] of [
    [988, 1],
    [992, 2],
    [996, 1000],
    [1000, 1],
  ])
    view.setInt32(at, value, little);
  floats(12, [2, 3, 4]);
  floats(440, affine);
  floats(1004, [...point, 77, 88]);
  return bytes;
}

const RAS = [2, 0, 0, -10, 0, 3, 0, -20, 0, 0, 4, -30, 0, 0, 0, 1];

test("a TCK file reads back as it was written, gzipped or not", () =>
  fc.assert(
    fc.property(
      fc.array(fc.array(fc.tuple(fc.integer({ min: -99, max: 99 }), fc.nat(99), fc.nat(99)))),
      async (given) => {
        const lines = given.map((line) => line.flat());
        expect(await read(tck(lines))).toEqual(lines);
        expect(await read(gzipSync(tck(lines)))).toEqual(lines);
      },
    ),
    { numRuns: 20 },
  ));

test("a streamline may straddle the windows in which a file is read", async () => {
  const lines = Array.from({ length: 400 }, (_, k) => Array.from({ length: 3000 }, (_, i) => (k + i) % 200));
  expect(JSON.stringify(await read(tck(lines))) === JSON.stringify(lines)).toBe(true);
});

test("TRX is read stored, deflated and as a folder, with or without a closing offset", async () => {
  expect(await read(zipSync(trxMembers(), { level: 0 }))).toEqual(LINES);
  expect(await read(zipSync(trxMembers(BigUint64Array.of(0n, 2n, 3n), "uint64")))).toEqual(LINES);
  const folder = join(scratchFolder(), "bundle.trx");
  mkdirSync(folder);
  for (const [name, bytes] of Object.entries(trxMembers())) writeFileSync(join(folder, name), bytes);
  expect(await read(folder)).toEqual(LINES);
  await expect(read(zipSync(trxMembers(Uint32Array.of(0, 4, 3))))).rejects.toThrow(/offsets do not fit/);
});

test("inspect counts a file's streamlines, and says where they lie", async () => {
  const path = join(scratchFolder(), "bundle.tck");
  writeFileSync(path, tck(LINES));
  const facts = { kind: "tracts", streamlines: 3, points: 6, lowMm: [0.25, -5, -64], highMm: [7, 8, 9] };
  expect(await inspectFile(nodeFiles, path, {}, quietTask)).toMatchObject(facts);
});

describe("TRK", () => {
  test("counts from the corner of the first voxel, in either byte order", async () => {
    for (const little of [true, false])
      expect(await read(trk([1, 1.5, 2], "RAS", RAS, little))).toEqual([[-10, -20, -30]]);
  });

  test("follows its voxel order where that is not the affine's", async () => {
    expect(await read(trk([1, 1.5, 2], "LPS", RAS))).toEqual([[8, 37, -30]]);
    const task = listeningTask();
    expect(await read(trk([1, 1.5, 2], "", RAS), {}, task)).toEqual([[8, 37, -30]]);
    expect(task.warnings.join()).toMatch(/LPS/);
  });

  test("without an affine can still be counted, with a warning", async () => {
    const task = listeningTask();
    expect(await read(trk([3, 3, 6], "RAS"), { needsNoPlace: true }, task)).toEqual([[1, 0.5, 1]]);
    expect(task.warnings).toEqual([expect.stringMatching(/given in voxels/)]);
  });

  test("without an affine needs the image that it was traced in", async () => {
    const toWorld = { linear: matrixOf((i, j) => RAS[4 * i + j] / 1000), shift: [-0.01, -0.02, -0.03] } as const;
    const file = trk([3, 1.5, 2], "RAS");
    await expect(read(file)).rejects.toThrow(/"reference"/);
    expect(await read(file, { reference: { size: [10, 20, 30], toWorld } })).toEqual([[-8, -20, -30]]);
    await expect(read(file, { reference: { size: [64, 64, 30], toWorld } })).rejects.toThrow(/10 × 20 × 30/);
  });
});

const SAMPLES = [
  tck(LINES),
  gzipSync(tck(LINES)),
  trk([1, 1, 1], "RAS", RAS),
  zipSync(trxMembers()),
  zipSync(trxMembers(), { level: 0 }),
];

test("a file that is cut short is refused", async () => {
  for (const bytes of SAMPLES)
    for (const length of [0, 7, bytes.length >> 1, bytes.length - 20])
      await expect(read(bytes.subarray(0, length))).rejects.toBeInstanceOf(InputError);
});

test("a damaged file gives streamlines or a refusal, never a crash", async () => {
  for (const bytes of SAMPLES) await fuzz({ bytes }, (damaged) => read(damaged.bytes as Uint8Array), 0.5);
});
