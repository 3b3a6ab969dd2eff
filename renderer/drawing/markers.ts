// Marks at places in the head. They are drawn over the picture, so that no surface hides them.
import { applyMatrix, matrixOf } from "../../core/geometry/matrix3.js";
import { addScaled, dot, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { Region } from "../../core/inverse/uncertainty/region.js";
import type { Dipole } from "../../host/service/views.js";
import type { Camera } from "./camera.js";
import { disc, line, stroke, write, type Pen, type Point } from "./canvas.js";
import { DIPOLE, FLAGGED, PROBLEM, REGION } from "./colours.js";

export interface Markers {
  readonly peak?: Vec3;
  readonly dipole?: Dipole;
  readonly region?: Region;
  /** The peaks of a region that is too scattered for an ellipsoid. */
  readonly scatter?: readonly Vec3[];
  readonly flagged?: readonly Vec3[];
  readonly problems?: readonly Vec3[];
  /** Only those on the near side of the head are shown. */
  readonly labels?: readonly {
    readonly text: string;
    readonly position: Vec3;
    readonly colour?: string;
    readonly isBelow?: boolean;
  }[];
}

const DIPOLE_LENGTH = 0.018;

/** Those that pass a test of their place. It is told the kind too, since some are shown from farther than others. */
export function markersWhere(
  { peak, dipole, region, scatter, flagged, problems }: Markers,
  passes: (place: Vec3, kind: keyof Markers) => boolean,
): Markers {
  return {
    peak: peak && passes(peak, "peak") ? peak : undefined,
    dipole: dipole && passes(dipole.position, "dipole") ? dipole : undefined,
    region: region && passes(region.centre, "region") ? region : undefined,
    scatter: scatter?.filter((place) => passes(place, "scatter")),
    flagged: flagged?.filter((place) => passes(place, "flagged")),
    problems: problems?.filter((place) => passes(place, "problems")),
  };
}

function outlined(pen: Pen, lines: Point[][], colour: string, edge = "#000"): void {
  stroke(pen, lines, edge, 3.5);
  stroke(pen, lines, colour, 1.8);
}

/** The outline of the ellipsoid's shadow, from the Cholesky factor of its projected shape. */
function shadowOf({ centre, axes, radii }: Region, camera: Camera): Point[] {
  const spokes = axes.map((axis, k) => scale(applyMatrix(camera.basis, axis), radii[k] * camera.pixelsPerMetre));
  const [[a, b], [, d]] = matrixOf((i, j) => spokes.reduce((sum, spoke) => sum + spoke[i] * spoke[j], 0));
  const [[x, y], p, q] = [camera.project(centre), Math.sqrt(a), b / Math.sqrt(a)];
  const r = Math.sqrt(Math.max(0, d - q * q));
  return Array.from({ length: 49 }, (_, i) => {
    const [c, s] = [Math.cos((i * Math.PI) / 24), Math.sin((i * Math.PI) / 24)];
    return [x + p * c, y - q * c - r * s];
  });
}

export function drawMarkers(
  pen: Pen,
  camera: Camera,
  { peak, dipole, region, scatter = [], flagged = [], problems = [], labels = [] }: Markers,
): void {
  for (const each of flagged) disc(pen, camera.project(each), 1.8, FLAGGED);
  for (const each of scatter) disc(pen, camera.project(each), 1.8, REGION);
  if (region) outlined(pen, [shadowOf(region, camera)], REGION);
  if (dipole) {
    const ends = [dipole.position, addScaled(dipole.position, dipole.orientation, DIPOLE_LENGTH)].map(camera.project);
    outlined(pen, [ends], DIPOLE);
    disc(pen, ends[0], 3.5, DIPOLE, "#000");
  }
  if (peak) {
    const [x, y] = camera.project(peak);
    outlined(pen, [line(x - 6, y, x + 6, y), line(x, y - 6, x, y + 6)], "#000", "#fff");
  }
  pen.lineWidth = 2.5;
  for (const position of problems) disc(pen, camera.project(position), 10, "#ff5d5d30", PROBLEM);
  pen.lineWidth = 1;
  drawLabels(pen, camera, labels);
}

/** Those on the near side, the nearest first. One that would cover another is left out. */
function drawLabels(pen: Pen, camera: Camera, labels: NonNullable<Markers["labels"]>): void {
  const nearness = ({ position }: { position: Vec3 }): number =>
    dot(subtract(position, camera.centre), camera.basis[2]);
  const shown = labels
    .filter((label) => nearness(label) > 0.15 * camera.radius)
    .sort((a, b) => nearness(b) - nearness(a));
  const taken: { x: number; y: number; half: number }[] = [];
  for (const { text, position, colour = "#fff", isBelow } of shown) {
    const [x, middle] = camera.project(position);
    const box = { x, y: middle + (isBelow ? 17 : -13), half: 3.8 * text.length };
    if (taken.some((other) => Math.abs(other.x - box.x) < other.half + box.half && Math.abs(other.y - box.y) < 12))
      continue;
    taken.push(box);
    write(pen, text, [box.x, box.y], { colour, halo: true });
  }
}
