// Recordings, marks, leadfields, tracts and images are damaged beside their other tests.
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { writeNpy } from "../../core/formats/binary/npy.js";
import { readGradients } from "../../core/formats/diffusion/gradients.js";
import { BLOCK, FRAME, TAG } from "../../core/formats/fif/codes.js";
import { block, encodeFif, intTag, transformTag } from "../../core/formats/fif/write.js";
import { matrixValue } from "../../core/formats/mat/value.js";
import { writeMat } from "../../core/formats/mat/write.js";
import { IDENTITY_AFFINE } from "../../core/geometry/affine.js";
import { inspectFile } from "../../core/inspect/index.js";
import { descriptionAsText } from "../../core/inspect/text.js";
import { quietTask } from "../../core/task.js";
import { fuzz } from "./damage.js";
import { ANGULAR, BINARY_ELECTRODES, CARTESIAN, EGI_COORDINATES } from "./electrode-samples.js";
import { BINARY_MESHES, COND, FACES, GEOM, join, pack, TETRAHEDRA, TEXT_MESHES, VERTICES } from "./mesh-samples.js";
import { memoryFiles, type Contents } from "./support.js";

/** As MATLAB's -v7 saves a file of one variable. */
function compressedMat(plain: Uint8Array) {
  const packed = deflateSync(plain.subarray(128));
  return join(plain.subarray(0, 128), pack("i4", [15, packed.length]), packed);
}

const ALONE: Contents = {
  ...TEXT_MESHES,
  ...BINARY_MESHES,
  ...TETRAHEDRA,
  ...CARTESIAN,
  ...ANGULAR,
  ...BINARY_ELECTRODES,
  "coordinates.xml": EGI_COORDINATES,
  "compressed.mat": compressedMat(BINARY_ELECTRODES["elec.mat"]),
  "gain.mat": writeMat({ linop: matrixValue([1, 2, 3, 4, 5, 6], 3) }),
  "sources.dip": "1 2 3 0 0 1\n4 5 6 0 1 0\n",
  "sources.npy": writeNpy(Float64Array.of(1, 2, 3, 4, 5, 6), [2, 3]),
  "a-trans.txt": "1 0 0 0\n0 1 0 0\n0 0 1 0.04\n0 0 0 1\n",
  "a-trans.fif": encodeFif([transformTag({ from: FRAME.head, to: FRAME.mri, affine: IDENTITY_AFFINE })]),
  "a-eve.fif": encodeFif([block(BLOCK.events, intTag(TAG.eventList, [5, 0, 32, 9, 0, 1]))]),
};

/** The first file of each is the one to open. */
const TOGETHER: Contents[] = [
  { "head.geom": GEOM, "head.cond": COND },
  {
    "electrodes.tsv": CARTESIAN["plain.tsv"],
    "coordsystem.json": '{"EEGCoordinateUnits": "mm", "FiducialsCoordinates": {"NAS": [0, 90, 0]}}',
  },
  {
    "a.bnd": "NumberPositions= 4\nPositions a.bps\nNumberPolygons= 4\nPolygons a.bpl\n",
    "a.bps": pack("f4", VERTICES.flat()),
    "a.bpl": pack("i4", FACES.flat()),
  },
];

test.each(
  [...Object.entries(ALONE).map(([name, content]) => ({ [name]: content })), ...TOGETHER].map(
    (contents) => [Object.keys(contents)[0], contents] as const,
  ),
)("a damaged %s is read as finite numbers, or refused", (name, contents) =>
  fuzz(contents, async (damaged) => {
    const description = await inspectFile(memoryFiles({ ...TEXT_MESHES, ...damaged }), name, {}, quietTask);
    // JSON writes NaN and the infinities as null.
    expect(JSON.stringify(description)).not.toMatch(/[[,:]null/);
    expect(descriptionAsText(description)).toMatch(/^kind/);
  }),
);

test("damaged gradient tables give finite gradients, or are refused", () =>
  fuzz({ "a.bval": "0 1000 1000 1000\n", "a.bvec": "nan 1 0 0\nnan 0 0.6 0\nnan 0 0.8 1\n" }, async (damaged) => {
    const gradients = await readGradients(memoryFiles(damaged), "a.nii", 4, {});
    expect(gradients.flatMap(({ b, direction }) => [b, ...direction]).filter(Number.isFinite)).toHaveLength(16);
  }));
