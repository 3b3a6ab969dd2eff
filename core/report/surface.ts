import { label, markup, svg, type Markup } from "../drawing/markup.js";
import { blend, raster, type Colour } from "../drawing/raster.js";
import { spanAlong } from "../geometry/bounds.js";
import type { Mesh } from "../geometry/mesh.js";
import { typicalSpacing } from "../geometry/neighbours.js";
import { vertexNormals } from "../geometry/normals.js";
import { add, dot, normalize, pointAt, scale, type Vec3 } from "../geometry/vector.js";
import { withoutUnusedVertices } from "../geometry/weld.js";
import { selectSurfaces } from "../head/locate.js";
import type { Finding } from "../localize/finding.js";
import type { Subject } from "../localize/subject.js";
import type { Backdrop } from "../model/backdrop.js";
import { mapOnPoints } from "./resample.js";
import { heatOf } from "./slices.js";
import { makeView, peakCross, seeThrough, type View } from "./view.js";

const PANEL = 169;
const PIXELS = 340;
const TISSUE: Colour = [226, 224, 220];

/** Draws a mesh with a depth buffer. Gives each layer's values at the nearest triangle of each pixel, or NaN. */
function rasterise({ vertices, triangles }: Mesh, layers: readonly Float64Array[], view: View): Float64Array[] {
  const perUnit = PIXELS / view.box.width;
  const screen = new Float64Array(vertices.length);
  for (let v = 0; v < vertices.length / 3; v++) {
    const [x, y, nearness] = view.project(pointAt(vertices, v));
    screen.set([(x - view.box.x) * perUnit - 0.5, (y - view.box.y) * perUnit - 0.5, nearness], 3 * v);
  }
  const depth = new Float64Array(PIXELS ** 2).fill(-Infinity);
  const images = layers.map(() => new Float64Array(PIXELS ** 2).fill(NaN));
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [triangles[t], triangles[t + 1], triangles[t + 2]];
    const [p, q, r] = [pointAt(screen, a), pointAt(screen, b), pointAt(screen, c)];
    const area = (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]);
    for (let y = Math.ceil(Math.min(p[1], q[1], r[1])); y <= Math.max(p[1], q[1], r[1]); y++) {
      for (let x = Math.ceil(Math.min(p[0], q[0], r[0])); x <= Math.max(p[0], q[0], r[0]); x++) {
        const v = ((x - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (y - p[1])) / area;
        const w = ((q[0] - p[0]) * (y - p[1]) - (x - p[0]) * (q[1] - p[1])) / area;
        const u = 1 - v - w;
        const nearness = u * p[2] + v * q[2] + w * r[2];
        const pixel = x + PIXELS * y;
        if (!(u >= 0 && v >= 0 && w >= 0 && nearness > depth[pixel])) continue;
        depth[pixel] = nearness;
        for (let k = 0; k < layers.length; k++)
          images[k][pixel] = u * layers[k][a] + v * layers[k][b] + w * layers[k][c];
      }
    }
  }
  return images;
}

function throughSurface(positions: Float64Array, map: Float64Array, view: View): Float64Array {
  const radius = Math.min(0.008, 0.75 * typicalSpacing(positions)) * view.zoom * (PIXELS / view.box.width);
  return seeThrough(positions, map, view, PIXELS, Math.max(1.5, radius));
}

/** The map on the cortex from four sides. Without a cortex, it is seen through the surface around the sources. */
export function surfaceViews(
  { map, peak, uncertainty }: Finding,
  { model, atlas }: Subject,
  { cortex }: Backdrop,
): Markup {
  const { head, sources } = model;
  const holding = new Set(sources.tissues);
  const mesh =
    cortex ??
    withoutUnusedVertices(selectSurfaces(head, ({ inside, outside }) => holding.has(inside) || holding.has(outside)));
  const normals = vertexNormals(mesh);
  const values = cortex ? [mapOnPoints(sources, map, cortex.vertices)] : [];
  const heat = heatOf(map);
  const panels = (["left", "right", "top", "bottom"] as const).map((side, index) => {
    const box = { x: index * PANEL, y: 8, width: PANEL - 3, height: PANEL - 3 };
    const view = makeView(side, atlas.axes, mesh.vertices, box);
    const lamp = normalize(add(view.basis[2], scale(view.basis[1], 0.35)));
    const facing = new Float64Array(normals.length / 3).map((_, v) => Math.abs(dot(pointAt(normals, v), lamp)));
    const [light, onCortex] = rasterise(mesh, [facing, ...values], view);
    const shownMap = cortex ? onCortex : throughSurface(sources.positions, map, view);
    const image = raster(box, [PIXELS, PIXELS], (column, row) => {
      const pixel = column + PIXELS * row;
      return Number.isNaN(light[pixel])
        ? undefined
        : blend([0, 0, 0], heat(shownMap[pixel]) ?? TISSUE, 0.35 + 0.65 * light[pixel]);
    });
    // Marks in the far half of the brain would seem to lie in the near one.
    const [far, near] = spanAlong(mesh.vertices, view.basis[2]);
    const isShown = (point: Vec3): boolean => !cortex || dot(point, view.basis[2]) > (far + near) / 2 - 0.004;
    const singles = (uncertainty?.singles ?? []).filter(isShown).map((single) => view.project(single));
    return [
      image,
      singles.map(
        ([x, y]) => markup`<circle cx="${x}" cy="${y}" r="2" fill="#2563eb" stroke="#fff" stroke-width="0.4"/>`,
      ),
      isShown(peak.position) && peakCross(peak.position, view),
      view.letters("#222"),
      atlas.axes.known &&
        label(box.x + box.width / 2, 6, ["from the left", "from the right", "from above", "from below"][index]),
    ];
  });
  return svg(4 * PANEL, PANEL + 6, "The map in three dimensions", panels);
}
