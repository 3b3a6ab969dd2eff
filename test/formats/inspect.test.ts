import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeNpy } from "../../core/formats/binary/npy.js";
import { BLOCK, TAG } from "../../core/formats/fif/codes.js";
import { block, encodeFif, intTag, textTag } from "../../core/formats/fif/write.js";
import { encodeLeadfield } from "../../core/formats/leadfields/index.js";
import { matrixValue, structValue, textValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { writeVtk } from "../../core/formats/meshes/vtk-writer.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { inspectFile } from "../../core/inspect/index.js";
import { descriptionAsText } from "../../core/inspect/text.js";
import { describeStudy } from "../../core/study/describe.js";
import { quietTask } from "../../core/task.js";
import { offText } from "../../testbed/heads.js";
import { CONTEXT, LEADFIELD } from "../export/fixtures.js";
import { edf, eeglab, EVERY_FORMAT, fifEvoked, vmrk } from "../recordings/fixtures.js";
import { floatTag } from "../support/fif.js";
import { headfield, scratchFolder } from "../support/run.js";
import { memoryFiles, type Contents } from "./support.js";

function inspect(contents: Contents) {
  const files = memoryFiles(contents);
  const options = { describeStudy: (path: string) => describeStudy(files, path, "template") };
  return inspectFile(files, Object.keys(contents)[0], options, quietTask);
}
const exported = (path: string) =>
  Object.fromEntries(encodeLeadfield(path, LEADFIELD, CONTEXT, quietTask).map((file) => [file.path, file.bytes]));

const volume = writeNifti({
  size: [2, 1, 1],
  frames: 1,
  values: Float32Array.of(3, 7),
  toWorld: {
    linear: [
      [0, -0.002, 0],
      [0.001, 0, 0],
      [0, 0, 0.003],
    ],
    shift: [0.01, 0, 0],
  },
});
const fieldTripImage = writeMat({
  mri: structValue({
    dim: matrixValue([2, 2, 2], 3),
    transform: matrixValue([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 4),
    unit: textValue("mm"),
    anatomy: { kind: "numeric", shape: [2, 2, 2], values: [1, 2, 3, 4, 5, 6, 7, 8] },
  }),
});
const covariance = encodeFif([
  block(BLOCK.covariance, intTag(TAG.covarianceKind, 1), textTag(TAG.rowNames, "Cz"), floatTag(TAG.covariance, 4)),
]);
const study = {
  version: 1,
  units: "mm",
  head: { tissues: { brain: 0.3 }, surfaces: [{ file: "a.off", inside: "brain", outside: "air" }] },
};

test.each(Object.entries(EVERY_FORMAT))("%s is a recording", async (_, contents) => {
  const description = await inspect(contents);
  expect(description).toMatchObject({ kind: "recording", rateHz: 4, samples: 8, seconds: 2, eegChannels: 3 });
  expect((description.channels as { firstSample: number }[])[1].firstSample).toBeCloseTo(-10e-6, 9);
});

test.each<[Contents, object]>([
  [{ "a.fif": fifEvoked(["left", "right"]) }, { kind: "recording", conditions: ["left", "right"] }],
  [{ "a.mat": eeglab() }, { kind: "recording", format: "EEGLAB" }],
  [{ "a.fif": covariance }, { kind: "covariance", channels: [{ name: "Cz", variance: 4 }] }],
  [{ "a.vmrk": vmrk("Comment,spike,6") }, { kind: "marks", timeUnit: "samples", marks: [{ time: 5, label: "spike" }] }],
  [{ "a.csv": "onset,label\n1.5,spike" }, { kind: "marks", timeUnit: "s", labels: [{ label: "spike", count: 1 }] }],
  [{ "a.csv": "name,x,y,z,time\nCz,0,0,90,1" }, { kind: "electrodes", count: 1 }],
  [{ "a.npy": writeNpy(new Float64Array(12), [4, 3]) }, { kind: "sources", count: 4 }],
  [{ "a.mat": fieldTripImage }, { kind: "volume", size: [2, 2, 2] }],
  [{ "a.bval": "0 1000 1000" }, { kind: "b-values", frames: 3 }],
  [
    { bvecs: "0 1\n0 0\n0 0" },
    {
      frames: 2,
      directions: [
        [0, 0, 0],
        [1, 0, 0],
      ],
    },
  ],
  [{ "a.off": offText(icosphere(0)) }, { kind: "mesh", vertices: 12 }],
  [
    { "a.nii": volume },
    { kind: "volume", size: [2, 1, 1], voxelMm: [1, 2, 3], axes: "ALS", range: [3, 7], highMm: [10, 1, 0] },
  ],
  [{ "a.json": JSON.stringify(study) }, { kind: "study", units: "mm", tissues: { brain: 0.3 } }],
  ...["a.npy", "a-fwd.fif", "a.mat", "headmodel.mat"].map((path): [Contents, object] => [
    exported(path),
    { kind: "leadfield", shape: [6, 12] },
  ]),
])("other files are known by what they hold: %#", async (contents, expected) => {
  expect(await inspect(contents)).toMatchObject(expected);
});

test("a file that we do not read is refused, by name if we know it", async () => {
  await expect(inspect({ "a.trc": "x" })).rejects.toThrow(/Micromed/);
  await expect(inspect({ "a.mnc": "x" })).rejects.toThrow(/MINC/);
  await expect(inspect({ "a.bpl": "x" })).rejects.toThrow(/Name the .bnd/);
  const lines = writeVtk({ points: [0, 0, 0, 1, 1, 1], cells: [[0, 1]], kind: "LINES", fields: {} });
  await expect(inspect({ "a.vtk": lines })).rejects.toThrow(/holds lines.*tckconvert/);
  await expect(inspect({ "a.docx": "x" })).rejects.toThrow(/Neither its name nor its content/);
});

test("the text names units, shortens long lists and keeps a label on its line", () => {
  const marks = Array.from({ length: 20 }, (_, time) => ({ time, label: "two\nlines" }));
  const lines = descriptionAsText({ kind: "recording", rateHz: 600.61499, marks }).split("\n");
  expect(lines.slice(0, 6)).toEqual([
    "kind       recording",
    "rate (Hz)  600.615",
    "",
    "marks (20)",
    "  time  label",
    "  0     two lines",
  ]);
  expect(lines.at(-1)).toMatch(/8 more/);
});

test("the command leaves the patient out unless asked, and refuses a cut file without a stack trace", async () => {
  const folder = scratchFolder();
  const [whole, cut] = [join(folder, "a.edf"), join(folder, "cut.edf")];
  writeFileSync(whole, edf({ patient: "77 F 02-MAY-1951 Quux_Zebedee" }));
  writeFileSync(cut, edf().subarray(0, 700));
  const [json, asked, refused] = [
    await headfield("inspect", whole, "--json"),
    await headfield("inspect", whole, "--patient"),
    await headfield("inspect", cut),
  ];
  expect(JSON.parse(json.stdout)).toMatchObject({ format: "EDF+C", marks: [{ time: 1.25, label: "spike" }] });
  expect(json.stdout + json.stderr).not.toMatch(/Quux|1951/);
  expect(asked.stdout).toMatch(/^patient +77 F 02-MAY-1951 Quux_Zebedee$/m);
  expect(refused).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^error: .*cut\.edf: It is cut short[^\n]*\n$/),
  });
});
