// A tissue with a radial and a tangential conductivity has no Green's function, so it is made of finite elements, which
// share the potentials on its boundary with the boundary elements around it. All of it is in the system's sparse part.
import { areaVector, corners, triangleCount, type Mesh } from "../../../../geometry/mesh.js";
import { addScaled, cross, norm, pointAt, scale, type Vec3 } from "../../../../geometry/vector.js";
import { maximum } from "../../../../math/statistics.js";
import type { Conductivity } from "../../../../model/conductivity.js";
import type { Head } from "../../../../model/head.js";
import type { Load } from "../../formulation.js";
import type { SystemBuilder } from "../../system.js";
import { Columns, evenPoints, type Column } from "./columns.js";
import { addColumn, BUBBLES, functionsAt } from "./element.js";
import { notALayer, selectTriangles, sidesOfShell, type Sides } from "./sides.js";

type ShellConductivity = Extract<Conductivity, { kind: "shell" }>;
type Terms = NonNullable<Load["entries"]>;

export interface Shell {
  /** The bubbles at each inner vertex. */
  readonly blocks: readonly Int32Array[];
  /** The potential at a point inside, as a sum of unknowns. */
  potentialAt(point: Vec3): Terms;
}

/** Unlike the surfaces' unknowns and the fibres'. Each bubble has a kind of its own. */
const FIRST_BUBBLE_KIND = 2;
/** A wall's potential is tied to the elements' by a film this many times thinner than its triangles are wide. */
const FILM = 20;
/** The columns must fill the shell, and cover its outer side once, to within these shares. */
const VOLUME_TOLERANCE = 0.03;
const STRAY_AREA = 0.01;
/** A hat that is covered this much more or less than once is missed or covered twice. */
const STRAY_COVER = 0.75;

function cornersOf({ triangles }: Mesh, triangle: number): number[] {
  return [triangles[3 * triangle], triangles[3 * triangle + 1], triangles[3 * triangle + 2]];
}

/** Returns the volume that the columns over each inner triangle fill, and how much of each outer hat they cover. */
function addElements(
  builder: SystemBuilder,
  columns: Columns,
  unknownsOf: (column: Column) => number[],
  conductivity: ShellConductivity,
): { volumes: Float64Array; covered: Float64Array } {
  const covered = new Float64Array(columns.outer.vertices.length / 3);
  const volumes = new Float64Array(triangleCount(columns.inner));
  for (let t = 0; t < triangleCount(columns.inner); t++) {
    const bundle = columns.over(t);
    const byTop = new Map<number, number[]>();
    const unknowns: number[] = [];
    const rowOf = (unknown: number): number =>
      unknowns.includes(unknown) ? unknowns.indexOf(unknown) : unknowns.push(unknown) - 1;
    for (const column of bundle)
      if (!byTop.has(column.top.triangle)) byTop.set(column.top.triangle, unknownsOf(column).map(rowOf));
    const [size, area] = [unknowns.length, 0.5 / bundle.length];
    const values = new Float64Array(size * size);
    for (const column of bundle) {
      const { triangle, tangents, hats } = column.top;
      volumes[t] += addColumn({ size, values }, byTop.get(triangle) ?? [], column, area, conductivity);
      const above = area * norm(cross(...tangents));
      cornersOf(columns.outer, triangle).forEach((vertex, k) => (covered[vertex] += above * hats[0][k]));
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const value = values[i * size + j] + (i === j ? 0 : values[j * size + i]);
        if (value !== 0) builder.local.add(unknowns[i], unknowns[j], value);
      }
    }
  }
  return { volumes, covered };
}

/** The place where the columns do worst, if they miss too much of the shell or pass through it twice. */
function gapLeft({ inner, outer, volume }: Sides, volumes: Float64Array, covered: Float64Array): Vec3 | undefined {
  const supported = new Set(selectTriangles(inner, (t) => volumes[t] > 0).triangles);
  const buried = inner.triangles.find((vertex) => !supported.has(vertex));
  if (buried !== undefined) return pointAt(inner.vertices, buried);
  const areas = new Float64Array(covered.length);
  for (let t = 0; t < triangleCount(outer); t++)
    for (const vertex of cornersOf(outer, t)) areas[vertex] += norm(areaVector(outer, t)) / 3;
  const misfits = areas.map((area, vertex) => (area > 0 ? Math.abs(covered[vertex] / area - 1) : 0));
  const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const stray = sum(areas.filter((_, vertex) => misfits[vertex] > STRAY_COVER)) / sum(areas);
  const isFilled = stray < STRAY_AREA && Math.abs(sum(volumes) / volume - 1) < VOLUME_TOLERANCE;
  return isFilled ? undefined : pointAt(outer.vertices, misfits.indexOf(maximum(misfits)));
}

function tieWalls(
  builder: SystemBuilder,
  walls: Mesh,
  potentials: Int32Array,
  shell: Shell,
  conductivity: number,
): void {
  const points = evenPoints(2);
  for (let t = 0; t < triangleCount(walls); t++) {
    const [a, b, c] = corners(walls, t);
    const conductance = (FILM * conductivity * Math.sqrt(norm(areaVector(walls, t)))) / points.length;
    for (const [u, v] of points) {
      const hats = [1 - u - v, u, v];
      const jump = [
        ...shell.potentialAt(addScaled(addScaled(scale(a, hats[0]), b, u), c, v)),
        ...cornersOf(walls, t).map((vertex, k) => ({ row: potentials[vertex], value: -hats[k] })),
      ];
      for (const one of jump)
        for (const other of jump) builder.local.add(one.row, other.row, conductance * one.value * other.value);
    }
  }
}

/** Adds the shell's stiffness, with unknowns of its own. `potentials` has the unknown of each head vertex. */
export function addShell(
  builder: SystemBuilder,
  head: Head,
  tissue: number,
  conductivity: ShellConductivity,
  potentials: Int32Array,
): Shell {
  const sides = sidesOfShell(head, tissue);
  const { inner, outer, walls } = sides;
  const columns = new Columns(inner, outer);
  const bubbles: Int32Array[] = [];
  for (const vertex of inner.triangles)
    bubbles[vertex] ??= new Int32Array(BUBBLES).map((_, k) =>
      builder.addUnknown(pointAt(head.vertices, vertex), FIRST_BUBBLE_KIND + k),
    );
  const unknownsOf = ({ foot, top }: Column): number[] => {
    const below = cornersOf(inner, foot.triangle);
    const unknowns = [...cornersOf(outer, top.triangle), ...below].map((vertex) => potentials[vertex]);
    for (let k = 0; k < BUBBLES; k++) unknowns.push(...below.map((vertex) => bubbles[vertex][k]));
    return unknowns;
  };
  const { volumes, covered } = addElements(builder, columns, unknownsOf, conductivity);
  const gap = gapLeft(sides, volumes, covered);
  if (gap) throw notALayer(head, tissue, "straight lines from its inner side do not fill it", gap);
  const shell: Shell = {
    blocks: Object.values(bubbles),
    potentialAt(point) {
      const { column, s } = columns.through(point);
      const values = functionsAt(column, s);
      return unknownsOf(column).map((row, k) => ({ row, value: values[k] }));
    },
  };
  // The odd outer vertex that no column reaches is tied on as a wall is.
  const missed = selectTriangles(outer, (t) => cornersOf(outer, t).some((vertex) => covered[vertex] === 0));
  for (const loose of [walls, missed]) tieWalls(builder, loose, potentials, shell, conductivity.tangential);
  return shell;
}
