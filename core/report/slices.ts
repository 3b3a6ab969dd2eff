import { section } from "../anatomy/picture/section.js";
import { label, markup, signed, svg, type Markup } from "../drawing/markup.js";
import { blend, HEAT, raster, type Colour } from "../drawing/raster.js";
import { transpose } from "../geometry/matrix3.js";
import { dot, scale } from "../geometry/vector.js";
import type { Finding } from "../localize/finding.js";
import type { Subject } from "../localize/subject.js";
import { evenSample } from "../math/sampling.js";
import { maximum, quantile } from "../math/statistics.js";
import type { Backdrop } from "../model/backdrop.js";
import { headMesh } from "../model/head.js";
import { linearSampler, type Sampler } from "../model/sampler.js";
import type { Volume } from "../model/volume.js";
import { mapOnGrid } from "./resample.js";
import { dipoleMark, makeView, peakCross, regionOutline } from "./view.js";

/** Maps are coloured above this share of their maximum. */
export const THRESHOLD = 0.8;
const PANEL = 226;
const PIXELS = 340;

/** The colour of a value, if it is above the threshold. */
export function heatOf(map: Float64Array): (value: number) => Colour | undefined {
  const top = maximum(map);
  return (value) => (value >= THRESHOLD * top ? HEAT((value / top - THRESHOLD) / (1 - THRESHOLD)) : undefined);
}

function greyScale(mri: Volume): Sampler {
  const sample = linearSampler(mri);
  const values = evenSample(mri.values.length, 20000).map((i) => mri.values[i]);
  const white = quantile(values.filter(Number.isFinite), 0.995) || 1;
  return (point) => Math.max(0, Math.min(255, (255 * sample(point)) / white)) || 0;
}

/** Three slices through the peak: the map over the MRI, or over the head's outlines if there is none. */
export function slices(
  { peak, map, uncertainty }: Finding,
  { model, atlas }: Subject,
  { mri, cortex }: Backdrop,
): Markup {
  const grey = mri && greyScale(mri);
  const heat = heatOf(map);
  const dipole = [peak, ...(uncertainty?.crossChecks ?? [])].find(({ method }) => method === "dipole");
  const outlines = mri ? [] : [headMesh(model.head), ...(cortex ? [cortex] : [])];
  const panels = (["left", "back", "top"] as const).map((side, index) => {
    const box = { x: index * PANEL, y: 0, width: PANEL - 2, height: PANEL - 2 };
    const view = makeView(side, atlas.axes, model.head.vertices, box);
    const [across, up, out] = view.basis;
    const [step, depth] = [box.width / PIXELS, dot(peak.position, out)];
    const at = (column: number, row: number): typeof out =>
      view.unproject(box.x + step * (column + 0.5), step * (row + 0.5), depth);
    const linear = transpose([scale(across, step / view.zoom), scale(up, -step / view.zoom), scale(out, 0.001)]);
    const values = mapOnGrid(model.sources, map, { size: [PIXELS, PIXELS, 1], toWorld: { linear, shift: at(0, 0) } });
    const image = raster(box, [PIXELS, PIXELS], (column, row) => {
      const level = grey ? grey(at(column, row)) : 244;
      const colour = heat(values[column + PIXELS * row]);
      return colour ? blend([level, level, level], colour, 0.62) : [level, level, level];
    });
    const path = outlines
      .flatMap((mesh) => section(mesh, peak.position, out))
      .map(
        (ends) =>
          `M${ends
            .map((end) =>
              view
                .project(end)
                .slice(0, 2)
                .map((value) => value.toFixed(1)),
            )
            .join("L")}`,
      );
    const axis = out.findIndex((component) => Math.abs(component) === 1);
    const plane = atlas.axes.known ? ["sagittal", "coronal", "axial"][index] : "slice";
    const ink = mri ? "#fff" : "#222";
    return markup`<svg x="${box.x}" width="${box.width}" height="${box.height}" viewBox="${box.x} 0 ${box.width} ${box.height}">${[
      image,
      markup`<path d="${path.join("")}" fill="none" stroke="#555" stroke-width="0.6"/>`,
      uncertainty && regionOutline(uncertainty.region, view),
      dipole && dipoleMark(dipole, view),
      peakCross(peak.position, view),
      view.letters(ink),
      label(box.x + 3, 8, axis < 0 ? plane : `${plane}, ${"xyz"[axis]} = ${signed(1e3 * peak.position[axis])} mm`, {
        anchor: "start",
        fill: ink,
      }),
    ]}</svg>`;
  });
  return svg(3 * PANEL, PANEL, "Slices through the peak", panels);
}
