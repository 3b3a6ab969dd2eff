import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { writeEdf } from "../../core/formats/recordings/edf/writer.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { matrixOf } from "../../core/geometry/matrix3.js";
import { pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { joinMeshes } from "../../core/geometry/weld.js";
import { seededRandom } from "../../core/math/sampling.js";
import { addSpikes } from "../../core/signal/simulate.js";
import { localizeFiles } from "../../host/localize.js";
import { encodeEdf } from "../../testbed/edf.js";
import { CAP_32, capPoints, dipoleField, sphereBackground, sphereCap } from "../../testbed/eeg.js";
import { offText, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { listeningTask } from "../support/run.js";

export const LABEL = '=<img src=x onerror="alert(1)">';
const cap = sphereCap(CAP_32);
const hemisphere = (x: number) => {
  const { vertices, triangles } = icosphere(3);
  return {
    triangles,
    vertices: vertices.map((value, i) => [x + 0.028 * value, 0.055 * value, 0.01 + 0.045 * value][i % 3]),
  };
};
export const cortex = joinMeshes([hemisphere(-0.034), hemisphere(0.034)]);
const VERTEX = 13;
export const focus = pointAt(cortex.vertices, VERTEX);

/** 3 mm voxels, stored from right to left. */
function image(value: (point: Vec3) => number) {
  const [size, linear] = [[71, 71, 71] as const, matrixOf((i, j) => (i === j ? (i === 0 ? -0.003 : 0.003) : 0))];
  const at = (i: number): Vec3 => [
    0.105 - 0.003 * (i % 71),
    0.003 * (Math.floor(i / 71) % 71) - 0.105,
    0.003 * Math.floor(i / 71 ** 2) - 0.105,
  ];
  const values = new Float32Array(71 ** 3).map((_, i) => value(at(i)));
  return writeNifti({ size, frames: 1, values, toWorld: { linear, shift: at(0) } });
}

/** A study with a cortex, an MRI and a named patient's spikes, and every output of its localisation. */
export async function localizedPatient() {
  const folder = mkdtempSync(join(tmpdir(), "Okonkwo é 脳-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const inFolder = (name: string) => join(folder, name);
  const text = (name: string) => readFileSync(inFolder(name), "utf8");
  const labels = { file: "lobes.nii", names: { 1: "left half", 2: "right half" } };
  const study = writeSphereStudy(folder, THREE_LAYERS, 2, capPoints(cap), new Float64Array(3), {
    sources: "cortex.off",
    mri: "T1.nii",
    labels,
  });
  writeFileSync(inFolder("cortex.off"), offText(cortex));
  writeFileSync(
    inFolder("electrodes.tsv"),
    ["name\tx\ty\tz", ...cap.map(({ name, position }) => [name, ...scale(position, 1e3)].join("\t"))].join("\n"),
  );
  writeFileSync(
    inFolder("T1.nii"),
    image((point) => (Math.hypot(...point) < 0.1 ? 100 : 0)),
  );
  writeFileSync(
    inFolder("lobes.nii"),
    image((point) => (Math.hypot(...point) > 0.085 ? 0 : point[0] < 0 ? 1 : 2)),
  );

  const rows = sphereBackground(cap, 30, 200);
  const times = Array.from({ length: 14 }, (_, i) => 2 + 1.9 * i);
  const marks = addSpikes(
    rows,
    200,
    { field: dipoleField(cap, focus, [8e-7, 0, 0]), times, label: LABEL, jitter: 0.008 },
    seededRandom(1),
  );
  const signals = CAP_32.map((label, e) => ({ label, rateHz: 200, samples: rows[e] }));
  const recording = inFolder("AdaOkonkwo_night.edf");
  writeFileSync(
    recording,
    encodeEdf({ signals, marks: marks.slice(0, 12), patient: "H-4471 F 02-MAY-1951 Ada_Okonkwo" }),
  );
  writeFileSync(inFolder("plain.edf"), writeEdf(CAP_32, rows, 200, []));
  const maps = ["map.nii.gz", "map.gii", "map-vl.stc", "map-lh.stc", "map-rh.stc", "peaks.csv"].map(inFolder);
  const outputs = {
    out: inFolder("result.json"),
    report: inFolder("report.html"),
    suggest: inFolder("marks.tsv"),
    maps,
  };
  const result = await localizeFiles({ study, analysis: { recording, events: [LABEL] }, ...outputs }, listeningTask());
  return { folder, study, recording, result, inFolder, text };
}
