import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../core/errors.js";
import { writeNpy } from "../../core/formats/binary/npy.js";
import { FRAME } from "../../core/formats/fif/codes.js";
import { encodeFif, transformTag } from "../../core/formats/fif/write.js";
import { readSources } from "../../core/formats/sources/index.js";
import { IDENTITY_AFFINE } from "../../core/geometry/affine.js";
import { describeGeometry } from "../../core/inspect/geometry.js";
import { quietTask } from "../../core/task.js";
import { ANGULAR, BINARY_ELECTRODES, CARTESIAN, EGI_COORDINATES } from "./electrode-samples.js";
import { BINARY_MESHES, COND, GEOM, TETRAHEDRA, TEXT_MESHES } from "./mesh-samples.js";
import { memoryFiles, type Content } from "./support.js";

const SAMPLES: Record<string, Content> = {
  ...TEXT_MESHES,
  ...BINARY_MESHES,
  ...TETRAHEDRA,
  ...CARTESIAN,
  ...ANGULAR,
  ...BINARY_ELECTRODES,
  "coordinates.xml": EGI_COORDINATES,
  "head.geom": GEOM,
  "head.cond": COND,
  "sources.dip": "1 2 3 0 0 1\n4 5 6 0 1 0\n",
  "sources.npy": writeNpy(Float64Array.of(1, 2, 3, 4, 5, 6), [2, 3]),
  "a-trans.txt": "1 0 0 0\n0 1 0 0\n0 0 1 0.04\n0 0 0 1\n",
  "a-trans.fif": encodeFif([transformTag({ from: FRAME.head, to: FRAME.mri, affine: IDENTITY_AFFINE })]),
};

const NUMBERS = ["0", "-1", "0.5", "4294967295", "99999999999999", "1e308", "1e999", "nan", ""];
const SCRAPS = [
  ...'\n\t ,;"#<>-\0',
  "\xff\xff\xff\x7f",
  "\xff\xff\xff\xff",
  "\0\0\0\0",
  "\x7f\xff\xff\xff",
  "__proto__",
];

/** Changes to a file that is held as one character for each byte. */
const mutation = fc
  .tuple(fc.nat(5), fc.noBias(fc.nat()), fc.nat(40), fc.constantFrom(...NUMBERS), fc.constantFrom(...SCRAPS))
  .map(([kind, place, length, number, scrap]) => (text: string) => {
    const at = place % (text.length + 1);
    const [before, after] = [text.slice(0, at), text.slice(at)];
    return [
      before,
      before + after.slice(length),
      before + after.slice(0, length) + after,
      before + scrap + after.slice(scrap.length),
      before + String.fromCharCode((place >> 12) % 256) + after.slice(1),
      before + after.replace(/[\d.]+/, number),
    ][kind];
  });

const runs = Number(process.env.HEADFIELD_FUZZ_RUNS ?? 200);

test.each(Object.keys(SAMPLES))("a damaged %s is read as finite numbers, or refused", async (name) => {
  const original = Buffer.from(SAMPLES[name]).toString("latin1");
  const read = name.startsWith("sources") ? readSources : describeGeometry;
  await fc.assert(
    fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (changes) => {
      const bytes = Buffer.from(
        changes.reduce((text, change) => change(text), original),
        "latin1",
      );
      const result = await read(memoryFiles({ ...TEXT_MESHES, [name]: bytes }), name, quietTask).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      // JSON writes NaN and the infinities as null.
      expect(JSON.stringify(result ?? {})).not.toMatch(/[[,:]null/);
    }),
    { numRuns: runs, endOnFailure: true },
  );
});
