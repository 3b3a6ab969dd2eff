import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { encodeLeadfield, type ExportContext } from "../../core/formats/leadfields/index.js";
import { pointAt } from "../../core/geometry/vector.js";
import { maximum } from "../../core/math/statistics.js";
import type { Leadfield } from "../../core/model/leadfield.js";
import { writeAtomically } from "../../host/files.js";
import { sphereGain, sphereHead, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { PYTHON } from "../../testbed/machine.js";
import { expectClose } from "../formats/support.js";
import { listeningTask } from "../support/run.js";

export const NAMES = ["Fp1", "EEG 002", "=cmd|x", "électrode", "a name of over fifteen letters", "Cz"];
const electrodes = spiralPoints(NAMES.length, THREE_LAYERS[2].radius);
const positions = Float64Array.of(0.01, 0.02, 0.03, -0.03, 0, 0.04, 0, -0.05, 0.01, 0.02, 0.01, -0.02);

export const LEADFIELD: Leadfield = {
  electrodes: NAMES.map((name, i) => ({ name, position: pointAt(electrodes, i) })),
  sources: { positions, normals: spiralPoints(4, 1), triangles: Uint32Array.of(0, 1, 2, 0, 3, 1) },
  gain: sphereGain(THREE_LAYERS, electrodes, positions),
};

/** The landmarks are oblique and off centre, so that no wrong frame can pass for the right one. */
export const CONTEXT = {
  head: sphereHead(THREE_LAYERS, 1),
  landmarks: { nasion: [0.02, 0.09, -0.01], lpa: [-0.08, 0.01, -0.04], rpa: [0.075, -0.02, -0.025] },
  provenance: { version: "1.2.3", study: "脳/study.json" },
} satisfies ExportContext;

export async function save(path: string, leadfield: Leadfield, context: ExportContext) {
  const task = listeningTask();
  for (const file of encodeLeadfield(path, leadfield, context, task)) await writeAtomically(file.path, file.bytes);
  return task.warnings;
}

/** Within a share of the largest entry. */
export function expectNear(found: ArrayLike<number> | undefined, expected: ArrayLike<number>, share: number) {
  expectClose(found, expected, share * maximum(Array.from(expected, Math.abs)));
}

/** Runs a script that leaves its findings in `result`. Any warning from the peer is a failure. */
export function python(script: string, ...args: string[]) {
  const start =
    "import json, sys, warnings\nimport numpy as np, mne, scipy.io\nmne.set_log_level('warning')\nwarnings.simplefilter('error', RuntimeWarning)";
  const end = "print(json.dumps(result, default=lambda array: np.asarray(array).ravel().tolist()))";
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const { status, stdout, stderr } = spawnSync(PYTHON, ["-c", [start, script, end].join("\n"), ...args], {
    encoding: "utf8",
    env,
    maxBuffer: 1 << 28,
  });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout.trim().split("\n").at(-1)!);
}
