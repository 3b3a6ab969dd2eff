// The icon: a head from above, with a dipole's potential on it in bands.
import { encode } from "fast-png";
import { blend, POLARITY, type Colour } from "../../core/drawing/raster.js";

/** The least that all three systems' packages accept. */
const SIZE = 512;
const NAVY: Colour = [28, 53, 82];
const WHITE: Colour = [255, 255, 255];
const HEAD = { radius: 0.56, y: 0.05 };
const DIPOLE = { x: -0.08, y: 0.02, depth: 0.3, along: [0.8, -0.6] };
const BANDS = 4;

/** How much of a pixel lies inside a shape, from its signed distance. The picture runs from −1 to 1. */
const cover = (distance: number): number => Math.max(0, Math.min(1, 0.5 - (distance * SIZE) / 2));

function potentialColour(x: number, y: number): Colour {
  const [dx, dy, { along, depth }] = [x - DIPOLE.x, y - DIPOLE.y, DIPOLE];
  const greatest = 2 / (3 * Math.sqrt(3) * depth ** 2);
  const share = (dx * along[0] + dy * along[1]) / (dx * dx + dy * dy + depth * depth) ** 1.5 / greatest;
  return POLARITY(0.5 + (0.45 * Math.round(BANDS * share)) / BANDS);
}

function colourAt(x: number, y: number): Colour {
  const fromScalp = Math.hypot(x, y - HEAD.y) - HEAD.radius;
  const nose = Math.max((1.1 * Math.abs(x) - (y + 0.7)) / Math.hypot(1.1, 1), y);
  const ears = 0.09 * (Math.hypot((Math.abs(x) - HEAD.radius - 0.03) / 0.09, (y - HEAD.y) / 0.16) - 1);
  const outline = blend(NAVY, WHITE, cover(Math.min(fromScalp - 0.045, nose, ears)));
  return blend(outline, potentialColour(x, y), cover(fromScalp));
}

export function drawIcon(): Uint8Array {
  const data = new Uint8Array(4 * SIZE * SIZE);
  for (let pixel = 0; pixel < SIZE * SIZE; pixel++) {
    const [x, y] = [pixel % SIZE, Math.floor(pixel / SIZE)].map((at) => (2 * at + 1) / SIZE - 1);
    const fromTile = Math.hypot(Math.max(0, Math.abs(x) - 0.52), Math.max(0, Math.abs(y) - 0.52)) - 0.36;
    data.set([...colourAt(x, y), 255 * cover(fromTile)].map(Math.round), 4 * pixel);
  }
  return encode({ width: SIZE, height: SIZE, data, channels: 4 });
}
