import type { Vec3 } from "../../core/geometry/vector.js";
import { addFibers } from "../../core/head/fibers/given.js";
import { makeModel } from "../../core/head/placing/index.js";
import type { Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { sphereElectrodes, sphereHead, spiralPoints, THREE_LAYERS } from "../../testbed/heads.js";
import { lineThrough } from "./fixtures.js";

export const HEAD = sphereHead(THREE_LAYERS, 2);

const SOURCES = { positions: spiralPoints(12, 0.066) };

export const modelOf = (head: Head, sources = SOURCES) =>
  makeModel(head, sphereElectrodes(THREE_LAYERS, 32), sources, quietTask);

export const wired = (lines: Float64Array[], options = {}, head = HEAD, task = quietTask) =>
  addFibers(
    head,
    (visit) => lines.forEach(visit),
    { file: "tracts", radius: 0.003, conductivity: 33, ...options },
    task,
  );

export const BENT: Vec3[] = [
  [20, 0, -45],
  [25, 10, 0],
  [10, 5, 45],
];

export const ring = (radius: number, x: number, degrees = 360) =>
  lineThrough(
    Array.from({ length: degrees + 1 }, (_, k): Vec3 => [
      x + radius * Math.cos((k * Math.PI) / 180),
      3,
      radius * Math.sin((k * Math.PI) / 180),
    ]),
  );
