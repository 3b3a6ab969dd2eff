// Everything in the 3-D view is a mesh. These make the ones that are not surfaces of the head.
import type { Colour } from "../../core/drawing/raster.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import type { Mesh } from "../../core/geometry/mesh.js";
import { addScaled, cross, dot, normalize, pointAt, subtract, type Vec3 } from "../../core/geometry/vector.js";
import type { HeadAxes } from "../../core/localize/places/axes.js";
import type { HeadView } from "../../host/service/views.js";
import { directionColour } from "./colours.js";

export interface Shape {
  readonly mesh: Mesh;
  /** One colour, or three bytes for each vertex. */
  readonly colour: Colour | Uint8Array;
  readonly opacity?: number;
  /** Whether the cutting plane cuts it. */
  readonly isCut?: boolean;
}

const BALL = icosphere(1);
const SIDES = 6;

export function balls(list: readonly { position: Vec3; colour: Colour }[], radius: number): Shape {
  const count = BALL.vertices.length / 3;
  const vertices = new Float64Array(3 * count * list.length);
  const triangles = new Uint32Array(BALL.triangles.length * list.length);
  const colours = new Uint8Array(vertices.length);
  list.forEach(({ position, colour }, ball) => {
    vertices.set(
      BALL.vertices.map((value, i) => position[i % 3] + radius * value),
      3 * count * ball,
    );
    triangles.set(
      BALL.triangles.map((corner) => corner + count * ball),
      BALL.triangles.length * ball,
    );
    for (let v = 0; v < count; v++) colours.set(colour, 3 * (count * ball + v));
  });
  return { mesh: { vertices, triangles }, colour: colours };
}

/** Coloured by their direction, and no thicker than `widest`, so that they do not hide each other. */
export function tubes(fibers: HeadView["fibers"], axes: HeadAxes, widest: number): Shape {
  const [vertices, triangles, colours]: number[][] = [[], [], []];
  for (const { points, radii } of fibers) {
    const last = points.length / 3 - 1;
    let normal: Vec3 = [0.48, 0.6, 0.64];
    for (let at = 0; at <= last; at++) {
      const along = normalize(subtract(pointAt(points, Math.min(last, at + 1)), pointAt(points, Math.max(0, at - 1))));
      // Each ring keeps as near to the turn of the one before as it can, so the tube does not twist.
      normal = normalize(addScaled(normal, along, -dot(normal, along)));
      const [first, radius] = [vertices.length / 3, Math.min(widest, radii[Math.min(at, last - 1)])];
      for (let side = 0; side < SIDES; side++) {
        const angle = (2 * Math.PI * side) / SIDES;
        const spoke = addScaled(pointAt(points, at), normal, radius * Math.cos(angle));
        vertices.push(...addScaled(spoke, cross(along, normal), radius * Math.sin(angle)));
        colours.push(...directionColour(along, axes));
        const [a, b] = [first + side, first + ((side + 1) % SIDES)];
        if (at < last) triangles.push(a, b, b + SIDES, a, b + SIDES, a + SIDES);
      }
    }
  }
  const mesh = { vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) };
  return { mesh, colour: Uint8Array.from(colours) };
}
