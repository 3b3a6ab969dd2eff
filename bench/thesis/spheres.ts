// The head of the studies in chapter 3 of Pillain's thesis: three spheres of 500 triangles each, and 256 electrodes.
import type { FormulationName } from "../../core/forward/options.js";
import type { Sphere } from "../../core/forward/spheres/series.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { corners, triangleCount, type Mesh } from "../../core/geometry/mesh.js";
import { addScaled, normalize, scale } from "../../core/geometry/vector.js";
import { weld } from "../../core/geometry/weld.js";
import { buildHead } from "../../core/head/build.js";
import { makeModel } from "../../core/head/placing/index.js";
import type { Leadfield } from "../../core/model/leadfield.js";
import { quietTask } from "../../core/task.js";
import { forward } from "../../host/forward.js";
import { sphereElectrodes, sphereGain, sphereSurfaces, sphereTissues, THREE_LAYERS } from "../../testbed/heads.js";

export const BRAIN_RADIUS = THREE_LAYERS[0].radius;
const ELECTRODES = 256;
/** Each face of an icosahedron becomes 5² triangles. */
const PARTS = 5;

function geodesicSphere(radius: number): Mesh {
  const faces = icosphere(0);
  const points: number[] = [];
  for (let face = 0; face < triangleCount(faces); face++) {
    const [a, b, c] = corners(faces, face);
    const at = (i: number, j: number): readonly number[] =>
      scale(normalize(addScaled(addScaled(scale(a, PARTS - i - j), b, i), c, j)), radius);
    for (let i = 0; i < PARTS; i++) {
      for (let j = 0; i + j < PARTS; j++) {
        points.push(...at(i, j), ...at(i + 1, j), ...at(i, j + 1));
        if (i + j < PARTS - 1) points.push(...at(i + 1, j), ...at(i + 1, j + 1), ...at(i, j + 1));
      }
    }
  }
  return weld(
    { vertices: Float64Array.from(points), triangles: new Uint32Array(points.length / 3).map((_, i) => i) },
    1e-9,
  );
}

/** `ratio` is the brain's conductivity over the skull's. */
export function thesisSpheres(
  ratio: number,
  sources: Float64Array,
): { exact: Float64Array; solve: (formulation: FormulationName) => Promise<Leadfield> } {
  const [brain, skull] = THREE_LAYERS;
  const layers: Sphere[] = THREE_LAYERS.with(1, { ...skull, conductivity: brain.conductivity / ratio });
  const surfaces = sphereSurfaces(layers, 0).map((surface, k) => ({
    ...surface,
    mesh: geodesicSphere(layers[k].radius),
  }));
  const electrodes = sphereElectrodes(layers, ELECTRODES);
  const model = makeModel(
    buildHead(sphereTissues(layers), surfaces, quietTask),
    electrodes,
    { positions: sources },
    quietTask,
  );
  return {
    exact: sphereGain(layers, electrodes.positions, sources),
    solve: async (formulation) =>
      (await forward(model, { formulation, solver: "dense", cache: false }, quietTask)).leadfield,
  };
}
