import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { vertexCount } from "../../core/geometry/mesh.js";
import { loadModel } from "../../core/study/load/index.js";
import { readStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { offText, spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { headfield, scratchFolder } from "../support/run.js";
import { keepTriangles, mapped, moved } from "../support/shapes.js";
import { BALL, balls, bulged } from "./support.js";

describe("headfield repair", () => {
  function brokenStudy() {
    const folder = scratchFolder();
    const path = writeSphereStudy(folder, THREE_LAYERS, 3, 20, spiralPoints(3, 0.05), { sources: "cortex.off" });
    const [inner, , scalp] = JSON.parse(readFileSync(path, "utf8")).head.surfaces.map(({ file }: { file: string }) =>
      join(folder, file),
    );
    writeFileSync(inner, offText(mapped(bulged(BALL, 0.007), ([x, y, z]) => [z, x, y])));
    writeFileSync(scalp, offText(keepTriangles(icosphere(3, 0.1), (_, t) => t > 3)));
    writeFileSync(join(folder, "cortex.off"), offText(bulged(icosphere(2, 0.08), 0.009)));
    return { folder, path };
  }

  test.each([
    [[], 642],
    [["--vertices", "300"], 300],
  ])("%j gives a study that passes, and keeps the original", async (flags, count) => {
    const { folder, path } = brokenStudy();
    const contents = (names: string[]) => names.map((name) => readFileSync(join(folder, name), "utf8"));
    const names = readdirSync(folder);
    const before = contents(names);
    const out = join(folder, "mended");
    const { status, stdout, stderr } = await headfield("repair", path, "--out", out, ...flags);
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/closed 1 hole[^]*cortex.off: drew back 1 vertex[^]*Largest displacement: [23]\.?\d? mm/);
    expect(contents(names)).toEqual(before);
    const { head, sources, electrodes } = await loadModel(
      await readStudy(nodeFiles, join(out, "study.json")),
      nodeFiles,
      quietTask,
    );
    expect(head.surfaces[0].triangles.length / 3).toBe(2 * count - 4);
    expect([electrodes.length, sources.tissues.length]).toEqual([20, vertexCount(icosphere(2))]);
    expect(new Set(Array.from(sources.tissues, (tissue) => head.tissues[tissue].name))).toEqual(new Set(["brain"]));
    expect(readFileSync(join(out, "repair.svg"), "utf8")).toMatch(/stroke-dasharray[^]*<circle/);
  });

  test("check draws a crossing on the MRI, and then the sources that are outside the brain", async () => {
    const { folder, path } = brokenStudy();
    writeFileSync(join(folder, "mri.nii"), writeNifti(balls([[100, 50]], 0.01)));
    const change = (more: object) =>
      writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...more }));
    change({ mri: "mri.nii" });
    const picture = join(folder, "head.svg");
    expect(await headfield("check", path, "--picture", picture)).toMatchObject({ status: 2 });
    const drawn = readFileSync(picture, "utf8");
    expect(drawn).toMatch(/crosses skull.off .* at \(94.0, 0.0, 0.0\) mm[^]*x = 94 mm/);
    // Three close-ups of the hole and three of the crossing, each with its ring in the middle, and nine of the whole head.
    expect(drawn.match(/<image /g)).toHaveLength(15);
    expect(drawn.match(/<circle cx="200.0" cy="200.0" r="9"/g)).toHaveLength(6);

    writeSphereStudy(folder, THREE_LAYERS, 3, 20, spiralPoints(3, 0.05), { sources: "cortex.off" });
    expect(await headfield("check", path, "--picture", picture)).toMatchObject({ status: 0 });
    expect(readFileSync(picture, "utf8")).toMatch(
      /1 source outside the brain[^]*cx="200.0" cy="200.0" r="2"[^]*z = 89 mm/,
    );
  });

  test("what it cannot mend, it does not send to a repair", async () => {
    const folder = scratchFolder();
    const path = writeSphereStudy(folder, THREE_LAYERS, 2, 20, spiralPoints(3, 0.05));
    const study = JSON.parse(readFileSync(path, "utf8"));
    writeFileSync(join(folder, "nose.off"), offText(moved(icosphere(2, 0.01), [0, 0.108, 0])));
    study.head.surfaces.push({ file: "nose.off", inside: "scalp", outside: "air" });
    writeFileSync(path, JSON.stringify(study));
    expect((await headfield("check", path)).stderr).toContain("`headfield repair`");
    const { status, stderr } = await headfield("repair", path, "--out", join(folder, "mended"));
    expect([status, stderr.includes("`headfield repair`")]).toEqual([2, false]);
    expect(stderr).toMatch(/crosses.*could not mend this/);
  });

  test("it will not write over the study", async () => {
    const { folder, path } = brokenStudy();
    expect(await headfield("repair", path, "--out", folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is an input/),
    });
  });
});
