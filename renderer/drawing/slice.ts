// The pixels of a slice through an image or a source map.
import { applyAffine, compose, invertAffine, type Affine } from "../../core/geometry/affine.js";
import { transpose } from "../../core/geometry/matrix3.js";
import { addScaled, dot, scale } from "../../core/geometry/vector.js";
import { interpolate, isWithin } from "../../core/model/sampler.js";
import type { SourceSpace } from "../../core/model/sources.js";
import { mapOnGrid } from "../../core/report/resample.js";
import type { Image } from "../../host/service/views.js";
import type { Camera } from "./camera.js";
import { picture } from "./canvas.js";
import { colourIn, type ColourRange } from "./colours.js";

export interface Overlay {
  readonly sources: SourceSpace;
  readonly values: Float64Array;
  readonly range: ColourRange;
}

const IMAGE_PIXELS = 320;
const MAP_PIXELS = 200;
const MAP_OPACITY = 175;

/** The side, in CSS pixels, of the square in the middle of the view that a slice's picture fills. */
export const squareOf = ({ width, height }: Camera): number => Math.min(width, height);

/** From a picture's pixels to the head's frame. `depth` is along the line of sight. */
function gridOf(camera: Camera, depth: number, pixels: number): Affine {
  const [across, up, out] = camera.basis;
  const step = squareOf(camera) / pixels / camera.pixelsPerMetre;
  const middle = addScaled(camera.centre, out, depth - dot(camera.centre, out));
  const reach = (step * (pixels - 1)) / 2;
  return {
    linear: transpose([scale(across, step), scale(up, -step), scale(out, 0.001)]),
    shift: addScaled(addScaled(middle, across, -reach), up, reach),
  };
}

/** A grey image is opaque. A coloured one is as opaque as it is bright, to lie over it. */
export function imageSlice({ size, frames, values, toWorld }: Image, camera: Camera, depth: number): OffscreenCanvas {
  const toVoxel = compose(invertAffine(toWorld), gridOf(camera, depth, IMAGE_PIXELS));
  const count = values.length / frames;
  const channels = Array.from({ length: frames }, (_, frame) => values.subarray(frame * count, (frame + 1) * count));
  return picture(IMAGE_PIXELS, (pixels) => {
    for (let at = 0; at < IMAGE_PIXELS ** 2; at++) {
      const [i, j, k] = applyAffine(toVoxel, [at % IMAGE_PIXELS, Math.floor(at / IMAGE_PIXELS), 0]);
      if (!isWithin(size, i, j, k)) continue;
      for (let c = 0; c < 3; c++)
        pixels[4 * at + c] = c < frames ? interpolate(channels[c], size, i, j, k) : pixels[4 * at];
      pixels[4 * at + 3] = frames === 1 ? 255 : 4 * Math.max(pixels[4 * at], pixels[4 * at + 1], pixels[4 * at + 2]);
    }
  });
}

export function mapSlice({ sources, values, range }: Overlay, camera: Camera, depth: number): OffscreenCanvas {
  const grid = mapOnGrid(sources, values, {
    size: [MAP_PIXELS, MAP_PIXELS, 1],
    toWorld: gridOf(camera, depth, MAP_PIXELS),
  });
  return picture(MAP_PIXELS, (pixels) =>
    grid.forEach((value, at) => {
      const colour = colourIn(range, value);
      if (colour) pixels.set([...colour, MAP_OPACITY], 4 * at);
    }),
  );
}
