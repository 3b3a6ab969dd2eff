import type { Sphere } from "../../core/forward/spheres/series.js";
import { makeModel } from "../../core/head/placing/index.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import type { Head } from "../../core/model/head.js";
import type { Model } from "../../core/model/model.js";
import { quietTask } from "../../core/task.js";
import { sphereElectrodes, sphereGain, THREE_LAYERS } from "../../testbed/heads.js";
import { solved } from "../../testbed/solve.js";

export const iso = (value: number): Conductivity => ({ kind: "isotropic", value });

export const errorsOf = async (model: Model, reference: Float64Array) => (await solved(model)).errors(reference);

export const CAP = sphereElectrodes(THREE_LAYERS, 48);

export const modelOf = (head: Head, positions: Float64Array, cap = CAP) =>
  makeModel(head, cap, { positions }, quietTask);

export const againstSeries = (head: Head, layers: Sphere[], sources: Float64Array) =>
  errorsOf(modelOf(head, sources), sphereGain(layers, CAP.positions, sources));
