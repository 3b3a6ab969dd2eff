import * as fc from "fast-check";
import { gzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readVolume } from "../../core/formats/volumes/index.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { applyAffine } from "../../core/geometry/affine.js";
import { linearSampler, nearestSampler } from "../../core/model/sampler.js";
import type { Volume } from "../../core/model/volume.js";
import { quietTask } from "../../core/task.js";
import { fuzz } from "../formats/damage.js";
import { expectClose, memoryFiles, refusalOf } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { dicomSeries, mgh } from "./encoders.js";
import { rowsInMm } from "./support.js";

const OBLIQUE: Volume = {
  size: [3, 4, 5],
  frames: 1,
  values: Float32Array.from(
    { length: 60 },
    (_, i) => 10 * (i % 3) + 100 * (Math.floor(i / 3) % 4) - 7 * Math.floor(i / 12),
  ),
  toWorld: {
    linear: [
      [0, -0.0012, 0.0024],
      [0.001, 0, 0],
      [0, 0.0016, 0.0018],
    ],
    shift: [0.01, -0.02, 0.03],
  },
};

const read = (bytes: Uint8Array, name = "a.nii", task = quietTask) =>
  readVolume(memoryFiles({ [name]: bytes }), name, task);

function nifti(change: (header: DataView) => void, volume = OBLIQUE) {
  const bytes = writeNifti(volume);
  change(new DataView(bytes.buffer));
  return bytes;
}

function expectOblique(volume: Volume) {
  expect(volume.size).toEqual(OBLIQUE.size);
  expect(volume.values).toEqual(OBLIQUE.values);
  expectClose(rowsInMm(volume), rowsInMm(OBLIQUE), 1e-4);
}

describe("NIfTI and MGH", () => {
  test.each([
    ["a.nii", writeNifti(OBLIQUE)],
    ["a.nii.gz", gzipSync(writeNifti(OBLIQUE))],
    ["compressed but not so named.nii", gzipSync(writeNifti(OBLIQUE))],
    ["a.mgz", gzipSync(mgh(OBLIQUE))],
  ])("%s gives its values and its place", async (name, bytes) => expectOblique(await read(bytes, name)));

  test("a pair is read from either file, and a lone half is named", async () => {
    const whole = nifti((header) => (header.setFloat32(108, 0, true), header.setUint8(345, "i".charCodeAt(0))));
    const files = memoryFiles({ "a.HDR": whole.subarray(0, 348), "a.img.gz": gzipSync(whole.subarray(352)) });
    for (const name of ["a.HDR", "a.img.gz"]) expectOblique(await readVolume(files, name, quietTask));
    expect(await refusalOf(() => read(whole, "a.hdr"))).toMatch(/no \.img file/);
  });

  test("a five-dimensional tensor keeps its intent, and its scale is applied", async () => {
    const tensor = { ...OBLIQUE, size: [1, 2, 5] as const, frames: 6 };
    const bytes = nifti((header) => {
      [5, 1, 2, 5, 1, 6].forEach((length, axis) => header.setInt16(40 + 2 * axis, length, true));
      header.setInt16(68, 1005, true);
      header.setFloat32(112, 2, true);
      header.setFloat32(116, 1, true);
    }, tensor);
    expect(await read(bytes)).toMatchObject({ frames: 6, intent: 1005, values: tensor.values.map((v) => 2 * v + 1) });
  });

  test("the sform is used whatever its code, and a mirrored qform gets a warning", async () => {
    const task = listeningTask();
    const bytes = nifti((header) => (header.setInt16(252, 4, true), header.setFloat32(76, -1, true)));
    expectOblique(await read(bytes, "a.nii", task));
    expect(task.warnings).toEqual([expect.stringMatching(/mirror image/)]);
  });

  test("an image without orientation warns of left and right", async () => {
    const task = listeningTask();
    await read(
      nifti((header) => header.setInt16(254, 0, true)),
      "a.nii",
      task,
    );
    expect(task.warnings).toEqual([expect.stringMatching(/left and right may be exchanged/)]);
  });

  test("a header in metres is read in metres", async () => {
    const { toWorld } = await read(nifti((header) => header.setUint8(123, 1)));
    expectClose(toWorld.shift, [10, -20, 30], 1e-5);
  });

  test.each([
    ["a.nii", writeNifti(OBLIQUE).subarray(0, 500), /cut short/],
    ["a.nii", nifti((header) => header.setInt16(70, 128, true)), /colour/],
    ["a.nii", nifti((header) => header.setFloat32(296, 0, true)), /zero, parallel/],
    ["a.nrrd", new Uint8Array(400), /NRRD.*Convert/],
    ["a.nii", new Uint8Array(), /no NIfTI/],
  ])("a faulty %s is refused with its cause (%#)", async (name, bytes, cause) => {
    expect(await refusalOf(() => read(bytes, name))).toMatch(cause);
  });

  test.each([
    ["NIfTI", writeNifti(OBLIQUE)],
    ["MGH", mgh(OBLIQUE)],
    ["DICOM", dicomSeries(OBLIQUE, { enhanced: true })[0]],
    ["JPEG DICOM", dicomSeries(OBLIQUE, { enhanced: true, jpeg: true })[0]],
  ])("a damaged %s file is read whole or refused", (_, sound) =>
    fuzz({ "a.nii": sound }, async (files) => {
      const volume = await readVolume(memoryFiles(files), "a.nii", quietTask);
      expect(volume.values.length).toBe(volume.size.reduce((a, b) => a * b, volume.frames));
      expect(rowsInMm(volume).every(Number.isFinite)).toBe(true);
    }),
  );
});

describe("DICOM", () => {
  function folder(slices: Uint8Array[]) {
    // Names that sort against the order of the slices.
    return memoryFiles({
      "scan/notes.txt": "hello",
      ...Object.fromEntries(slices.map((bytes, k) => [`scan/IM${(7 * k) % 101}`, bytes])),
    });
  }
  const readFolder = (slices: Uint8Array[], series?: number) => readVolume(folder(slices), "scan", quietTask, series);

  test.each([
    {},
    { implicit: true },
    { enhanced: true },
    { jpeg: true },
    { jpeg: true, enhanced: true },
    { deflated: true },
    { deflated: true, enhanced: true },
    { without: "preamble" },
    { without: "mark", implicit: true },
    { without: "header" },
    { without: "header", implicit: true },
    { uids: "same" },
    { uids: "scattered" },
  ] as const)("a series %j gives its values and its place in RAS", async (form) => {
    expectOblique(await readFolder(dicomSeries(OBLIQUE, form).reverse()));
  });

  test("lossless JPEG gives back any pixels, the last one too", async () => {
    const pixels = fc.array(fc.constantFrom(0, 0, 255, 9000), { minLength: 60, maxLength: 60 });
    const property = fc.property(pixels, async (given) => {
      const values = Float32Array.from(given);
      expect((await readFolder(dicomSeries({ ...OBLIQUE, values }, { jpeg: true }))).values).toEqual(values);
    });
    await fc.assert(property, { numRuns: 20 });
  });

  test("a second copy of a file changes nothing", async () => {
    const slices = dicomSeries(OBLIQUE);
    expectOblique(await readFolder([...slices, slices[2]]));
  });

  test("two different images at one place are refused, though their UIDs are the same", async () => {
    const other = dicomSeries({ ...OBLIQUE, values: OBLIQUE.values.map((value) => value + 1) });
    expect(await refusalOf(() => readFolder([...dicomSeries(OBLIQUE), other[2]]))).toMatch(/different images/);
  });

  test.each([1, 2, 3])("without slice %i, the others keep their places and the gap is filled", async (k) => {
    const task = listeningTask();
    // The image is linear, so the mean of the neighbours is exact.
    expectOblique(await readVolume(folder(dicomSeries(OBLIQUE).toSpliced(k, 1)), "scan", task));
    expect(task.warnings).toEqual([expect.stringMatching(/missing 1 slice: number \d of 5/)]);
  });

  test("a wider gap, or many gaps, are refused", async () => {
    const slices = dicomSeries({ ...OBLIQUE, size: [1, 1, 45] });
    for (const lost of [
      [7, 8],
      [7, 20, 30],
    ])
      expect(await refusalOf(() => readFolder(slices.filter((_, k) => !lost.includes(k))))).toMatch(
        /slices are missing/,
      );
  });

  test("a file that is cut short costs only its own series", async () => {
    const [own, [stray]] = [dicomSeries(OBLIQUE), dicomSeries(OBLIQUE, { series: 9, description: "flair" })];
    for (const cut of [stray.subarray(0, -9), stray.subarray(0, 150), own[4].subarray(0, -9)]) {
      const task = listeningTask();
      expectOblique(await readVolume(folder([...own, cut]), "scan", task));
      expect(task.warnings).toEqual([expect.stringContaining("cut short: IM35")]);
    }
    const cut = own[4].subarray(0, -9);
    expect(await refusalOf(() => readFolder(own.with(4, cut)))).toMatch(/IM28: .* cannot be read to its end/);
    const flair = dicomSeries(OBLIQUE, { series: 9, description: "flair" });
    expect(await refusalOf(() => readFolder([...flair, cut]))).toMatch(/IM35: .* cannot be read to its end/);
  });

  test("the T1 is chosen among several series, and a doubt is left to the user", async () => {
    const tall = { ...OBLIQUE, size: [1, 1, 45] as const };
    const series = (number: number, description: string) => dicomSeries(tall, { series: number, description });
    const scout = dicomSeries(OBLIQUE, { series: 1, description: "T1 scout" });
    const task = listeningTask();
    await readVolume(folder([...scout, ...series(2, "FLAIR"), ...series(3, "MPRAGE")]), "scan", task);
    expect(task.notes.join()).toMatch(/series 3/);
    const two = [...scout, ...series(2, "t1 pre"), ...series(3, "t1 gd")];
    expect(await refusalOf(() => readFolder(two))).toMatch(/series 2.*t1 pre.*series 3.*--series/);
    expectOblique(await readFolder(two, 1));
  });

  test("a compression that is not read is refused with the way to convert it", async () => {
    expect(await refusalOf(() => readFolder(dicomSeries(OBLIQUE, { syntax: "1.2.840.10008.1.2.4.90" })))).toMatch(
      /dcm2niix/,
    );
  });
});

test("sampling is exact for a linear image, and 0 outside it", async () => {
  const within = (most: number) => fc.double({ min: 0, max: most, noNaN: true });
  await fc.assert(
    fc.property(within(2), within(3), within(4), (i, j, k) => {
      expect(linearSampler(OBLIQUE)(applyAffine(OBLIQUE.toWorld, [i, j, k]))).toBeCloseTo(10 * i + 100 * j - 7 * k, 6);
    }),
  );
  expect(nearestSampler(OBLIQUE)(applyAffine(OBLIQUE.toWorld, [1.4, 2.6, -0.4]))).toBe(310);
  expect(linearSampler(OBLIQUE)(applyAffine(OBLIQUE.toWorld, [1, 3.6, 1]))).toBe(0);
});
