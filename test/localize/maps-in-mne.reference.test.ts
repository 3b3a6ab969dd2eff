import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { distance } from "../../core/geometry/vector.js";
import { packagePath } from "../../host/package.js";
import { PYTHON } from "../../testbed/machine.js";
import { noMne } from "../support/needs.js";
import { localizedPatient } from "./patient.js";

const { folder, result } = await localizedPatient();

test.skipIf(noMne())("MNE and nibabel read the maps, and find the same peak", () => {
  const found = JSON.parse(
    execFileSync(PYTHON, [packagePath("test/localize/read_maps.py"), folder, `${result.peak.time}`]).toString(),
  );
  const { source, time, value, position } = result.peak;
  expect(found).toMatchObject({ onMriGrid: true, vertex: source, source, leftVertex: source, hemispheres: [642, 642] });
  expect([found.time, found.value]).toEqual([expect.closeTo(time, 6), expect.closeTo(value, 3)]);
  expect(distance(found.volumePeak, position)).toBeLessThan(4);
});
