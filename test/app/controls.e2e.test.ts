// The controls that few studies need. Each must reach the saved study, in a form that the command line takes.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeTck } from "../../core/formats/tracts/tck.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { scale } from "../../core/geometry/vector.js";
import { CAP_32, sphereCap } from "../../testbed/eeg.js";
import { offText } from "../../testbed/heads.js";
import { freeSurfer, pack } from "../formats/mesh-samples.js";
import { noChromium } from "../support/needs.js";
import { headfield, scratchFolder } from "../support/run.js";
import { useBrowser } from "./browser.js";
import { serve, writeSmallStudy } from "./client.js";

describe.skipIf(noChromium())("the app", () => {
  const openWindow = useBrowser();

  test("sets a lesion's mesh, the tracts' transform, FreeSurfer's frame, a unit and implanted contacts", async () => {
    const folder = scratchFolder();
    const write = (name: string, content: string | Uint8Array) => (writeFileSync(join(folder, name), content), name);
    const inCm = sphereCap(CAP_32).map(({ name, position }) => [name, ...scale(position, 100)].join("\t"));
    const footer =
      "valid = 1\nfilename = T1.mgz\nvolume = 256 256 256\nvoxelsize = 1 1 1\nxras = -1 0 0\nyras = 0 0 -1\nzras = 0 1 0\ncras = 1 2 -3\n";
    const study = writeSmallStudy(
      folder,
      {},
      {
        electrodes: write("cap.tsv", ["name\tx\ty\tz", ...inCm, "LA1\t-5\t0\t0"].join("\n")),
        sources: write("lh.white", freeSurfer(pack("i4", [2, 0, 20], "big"), footer)),
        analysis: undefined,
      },
    );
    const ball = icosphere(2, 0.01);
    write(
      "cyst.off",
      offText({ ...ball, vertices: ball.vertices.map((value, i) => value + (i % 3 === 1 ? 0.04 : 0)) }),
    );
    write("tract.tck", writeTck([Float64Array.of(0.17, -0.02, 0.02, 0.2, -0.02, 0.02, 0.23, -0.02, 0.02)]));
    write("to-head.txt", "1 0 0 -200\n0 1 0 0\n0 0 1 0\n0 0 0 1\n");
    const user = await openWindow((await serve(folder, study)).url);
    const { page } = user;

    await user.step("Electrodes").click();
    await page.getByLabel("Unit").selectOption({ label: "cm" });
    await user.type(page.getByLabel("Implanted"), "LA*");
    await user.reaches("Electrodes", "done");

    await user.step("Head").click();
    await page.getByLabel("FreeSurfer's meshes").selectOption({ label: "Shift to the MRI" });
    await user.click("Or open a lesion's mesh…");
    await user.chooseFile(join(folder, "cyst.off"));
    await page.getByLabel("cavity (S/m)").waitFor();
    await user.click("Add tracts or tensors…");
    await user.chooseFile(join(folder, "tract.tck"));
    await user.click("Open a transform to the head…");
    await user.chooseFile(join(folder, "to-head.txt"));
    await user.sees(/as 1 wire/);
    await user.settled();
    await page.keyboard.press("Control+s");
    await page.getByText(/^Not saved/).waitFor({ state: "detached" });

    expect(JSON.parse(readFileSync(study, "utf8"))).toMatchObject({
      frame: "scanner",
      electrodes: { file: "cap.tsv", units: "cm", implanted: ["LA*"] },
      head: { lesions: [{ file: "cyst.off" }], fibers: { file: "tract.tck", transform: "to-head.txt" } },
    });
    const run = await headfield("check", study);
    expect([run.status, run.stderr]).toEqual([0, expect.stringMatching(/shifted to scanner/)]);
  });
});
