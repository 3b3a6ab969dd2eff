import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { matrixOf } from "../../core/geometry/matrix3.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { read } from "./tract-files.js";

test.skipIf(noShared())("the public tractograms read as nibabel reads them", async () => {
  type Reading = {
    streamlines?: number;
    points?: number;
    header?: Record<string, number>;
    firstPointRasMm: number[] | null;
  };
  const found: [string, Reading][] = [];
  JSON.parse(readFileSync(sharedPath("data", "formats", "expected.json"), "utf8"), (key, value) => {
    if (/\.(tck|trk|trx)$/.test(key)) found.push([key, value]);
    return value;
  });
  expect(found.length).toBeGreaterThan(15);
  for (const [name, { streamlines, points, header, firstPointRasMm }] of found) {
    // This one has no affine. nibabel assumes the identity, where we ask for a reference.
    const toWorld = { linear: matrixOf((i, j) => (i === j ? 1e-3 : 0)), shift: [0, 0, 0] } as const;
    const options = name.endsWith("colby.trk") ? { reference: { size: [192, 192, 55], toWorld } as const } : {};
    const lines = await read(sharedPath("data", "formats", name), options);
    const counts = [lines.length, lines.reduce((sum, line) => sum + line.length / 3, 0)];
    // The header of dpsv.trx counts one too few: it has 460 offsets within its points, and 460 values by streamline.
    const stated = name.endsWith("dpsv.trx") ? 460 : header?.NB_STREAMLINES;
    expect(counts, name).toEqual([streamlines ?? stated, points ?? header?.NB_VERTICES]);
    firstPointRasMm?.forEach((mm, axis) => expect(lines[0][axis], name).toBeCloseTo(mm, 2));
  }
  const same = (name: string) => read(sharedPath("data", "dti", "tracts", name));
  expect(await same("standard.LPS.trk")).toEqual(await same("standard.tck"));
});
