import { addDefects, type Defects } from "../../core/head/defects/index.js";
import { tissueVolume } from "../../core/head/measure.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import { headMesh, type Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { leastAngles } from "../support/shapes.js";

export const FILLINGS: Record<string, Conductivity> = {
  csf: { kind: "isotropic", value: 1.79 },
  plug: { kind: "isotropic", value: 1 },
};

export const cut = (head: Head, defects: Defects) => addDefects(head, defects, FILLINGS, "study.json", quietTask);

export const volumeOf = (head: Head, name: string) =>
  tissueVolume(
    head,
    head.tissues.findIndex((t) => t.name === name),
  );

export const leastAngle = (head: Head) => Math.min(...leastAngles(headMesh(head)));
