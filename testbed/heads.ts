import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seriesGain, type Sphere } from "../core/forward/spheres/series.js";
import { icosphere } from "../core/geometry/icosphere.js";
import type { Mesh } from "../core/geometry/mesh.js";
import { buildHead, type DeclaredSurface } from "../core/head/build.js";
import { makeModel } from "../core/head/placing/index.js";
import { rowsIn } from "../core/math/rows.js";
import type { Conductivity } from "../core/model/conductivity.js";
import type { Head } from "../core/model/head.js";
import type { Model } from "../core/model/model.js";
import { averageReference } from "../core/model/reference.js";
import { quietTask } from "../core/task.js";

export const THREE_LAYERS: Sphere[] = [
  { radius: 0.087, conductivity: 0.33 },
  { radius: 0.092, conductivity: 0.011 },
  { radius: 0.1, conductivity: 0.33 },
];

const NAMES = [["brain"], ["brain", "scalp"], ["brain", "skull", "scalp"], ["brain", "csf", "skull", "scalp"]];
const namesOf = (layers: Sphere[]): string[] => NAMES[layers.length - 1] ?? layers.map((_, k) => `layer ${k + 1}`);

/** Points spread evenly over a sphere about the origin. */
export function spiralPoints(count: number, radius: number): Float64Array {
  const points = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    const z = 1 - (2 * i + 1) / count;
    const [ring, angle] = [Math.sqrt(1 - z * z), 0.3 + i * Math.PI * (3 - Math.sqrt(5))];
    points.set([radius * ring * Math.cos(angle), radius * ring * Math.sin(angle), radius * z], 3 * i);
  }
  return points;
}

export function sphereTissues(layers: Sphere[]): Record<string, Conductivity> {
  const conductivity = ({ conductivity: value, tangential }: Sphere): Conductivity =>
    tangential === undefined ? { kind: "isotropic", value } : { kind: "shell", radial: value, tangential };
  return Object.fromEntries(namesOf(layers).map((name, k) => [name, conductivity(layers[k])]));
}

/** Icospheres, innermost first. Level 2 has 162 vertices, and level 3 has 642. */
export function sphereSurfaces(layers: Sphere[], level: number): DeclaredSurface[] {
  return namesOf(layers).map((inside, k, names) => ({
    name: `${inside}.off`,
    mesh: icosphere(level, layers[k].radius),
    inside,
    outside: names[k + 1] ?? "air",
  }));
}

export const sphereHead = (layers: Sphere[], level: number): Head =>
  buildHead(sphereTissues(layers), sphereSurfaces(layers, level), quietTask);

/** Electrodes named E1, E2, …: at the given positions, or so many spread over the scalp. */
export function sphereElectrodes(
  layers: Sphere[],
  electrodes: Float64Array | number,
): { names: string[]; positions: Float64Array } {
  const positions =
    typeof electrodes === "number" ? spiralPoints(electrodes, layers[layers.length - 1].radius) : electrodes;
  return { names: Array.from({ length: positions.length / 3 }, (_, e) => `E${e + 1}`), positions };
}

export const sphereModel = (
  layers: Sphere[],
  level: number,
  electrodes: Float64Array | number,
  sources: Float64Array,
): Model =>
  makeModel(sphereHead(layers, level), sphereElectrodes(layers, electrodes), { positions: sources }, quietTask);

const rows = (values: ArrayLike<number>, factor: number, separator: string): string[] =>
  Array.from({ length: values.length / 3 }, (_, i) => [0, 1, 2].map((k) => values[3 * i + k] * factor).join(separator));

/** A mesh in metres as an OFF file in millimetres. */
export function offText({ vertices, triangles }: Mesh): string {
  const faces = rows(triangles, 1, " ").map((row) => `3 ${row}`);
  return ["OFF", `${vertices.length / 3} ${faces.length} 0`, ...rows(vertices, 1000, " "), ...faces, ""].join("\n");
}

/** Writes the spheres as a study in millimetres, and gives its path. `changes` replaces keys at its top level. */
export function writeSphereStudy(
  folder: string,
  layers: Sphere[],
  level: number,
  electrodes: Float64Array | number,
  sources: Float64Array,
  changes: Record<string, unknown> = {},
): string {
  mkdirSync(folder, { recursive: true });
  const write = (name: string, text: string): string => (writeFileSync(join(folder, name), text), name);
  const { names, positions } = sphereElectrodes(layers, electrodes);
  const electrodeRows = rows(positions, 1000, "\t").map((row, e) => `${names[e]}\t${row}`);
  const tissues = layers.map(({ conductivity: radial, tangential }, k) => [
    namesOf(layers)[k],
    tangential === undefined ? radial : { radial, tangential },
  ]);
  const study = {
    version: 1,
    units: "mm",
    head: {
      tissues: Object.fromEntries(tissues),
      surfaces: sphereSurfaces(layers, level).map(({ name, mesh, inside, outside }) => ({
        file: write(name, offText(mesh)),
        inside,
        outside,
      })),
    },
    electrodes: write("electrodes.tsv", ["name\tx\ty\tz", ...electrodeRows, ""].join("\n")),
    sources: write("sources.tsv", ["x\ty\tz", ...rows(sources, 1000, "\t"), ""].join("\n")),
    ...changes,
  };
  return join(folder, write("study.json", JSON.stringify(study, null, 2)));
}

/** `THREE_LAYERS`, with a skull that conducts so many times as well. */
export const withSkullTimes = (factor: number): Sphere[] =>
  THREE_LAYERS.map((layer, k) => (k === 1 ? { ...layer, conductivity: factor * layer.conductivity } : layer));

/** The exact leadfield at points given about the spheres' centre, on the average reference. */
export function sphereGain(spheres: readonly Sphere[], electrodes: Float64Array, sources: Float64Array): Float64Array {
  const gain = seriesGain(spheres, electrodes, sources);
  averageReference(rowsIn(gain, electrodes.length / 3));
  return gain;
}
