import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { HeadSpec } from "../../core/study/schema/head.js";
import type { StudyFile } from "../../core/study/schema/index.js";
import { solveStudy } from "../../host/leadfield.js";
import { THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { listeningTask, scratchFolder } from "../support/run.js";

const SOURCES = Float64Array.of(0.004, 0.03, 0.03, -0.03, 0.005, 0.01, 0.005, -0.04, -0.02);

type Editable = StudyFile & { head: Required<HeadSpec> };

export type Change = (study: Editable, write: (name: string, text: string) => string) => void;

/** Three spheres, after `change` has had the study and a way to write files beside it. */
export function studyWith(change: Change) {
  const folder = scratchFolder();
  const path = writeSphereStudy(folder, THREE_LAYERS, 1, 12, SOURCES);
  const study = JSON.parse(readFileSync(path, "utf8"));
  change(study, (name, text) => (writeFileSync(join(folder, name), text), name));
  writeFileSync(path, JSON.stringify(study));
  const task = listeningTask();
  const solve = (name: string) =>
    solveStudy(path, { out: join(folder, name), format: "openmeeg", solver: "dense", cache: false }, task);
  return { folder, solve, task };
}

export const withElectrodes =
  (rows: string, implanted?: string[]): Change =>
  (study, write) => {
    const scalp = "1\t100\t0\t0\n2\t0\t100\t0\n3.5\t0\t0\t100\nE 4\t-60\t-80\t0\n";
    study.electrodes = { file: write("e.tsv", `name\tx\ty\tz\n${scalp}${rows}`), implanted };
  };

export const opening: Change = (study) => (study.head.openings = [{ center: [0, 0, 92], diameter: 40 }]);
