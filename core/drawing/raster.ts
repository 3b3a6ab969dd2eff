import { interpolateInferno, interpolateRdBu } from "d3-scale-chromatic";
import { encode } from "fast-png";
import { label, markup, type Markup } from "./markup.js";

export type Colour = readonly [red: number, green: number, blue: number];
/** From a share, 0 to 1. */
export type ColourScale = (share: number) => Colour;

function tabulate(interpolate: (share: number) => string): ColourScale {
  const table = Array.from({ length: 256 }, (_, i): Colour => {
    const css = interpolate(i / 255);
    const [r, g, b] = css.startsWith("#")
      ? (css.match(/\w\w/g) ?? []).map((hex) => parseInt(hex, 16))
      : (css.match(/\d+/g) ?? []).map(Number);
    return [r, g, b];
  });
  return (share) => table[Math.max(0, Math.min(255, Math.round(255 * share) || 0))];
}

/** For source maps. Its dark end is cut off, since it would vanish on an MRI. */
export const HEAT = tabulate((share) => interpolateInferno(0.35 + 0.63 * share));
/** For potentials: blue is negative. */
export const POLARITY = tabulate((share) => interpolateRdBu(1 - share));

export function blend(under: Colour, over: Colour, opacity: number): Colour {
  const mix = (i: number): number => under[i] + opacity * (over[i] - under[i]);
  return [mix(0), mix(1), mix(2)];
}

/** A PNG of `columns` × `rows` pixels, stretched over a box. A pixel without a colour is clear. */
export function raster(
  box: { x: number; y: number; width: number; height: number },
  [columns, rows]: readonly [number, number],
  pixel: (column: number, row: number) => Colour | undefined,
): Markup {
  const data = new Uint8Array(4 * columns * rows);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at += 4) {
      const colour = pixel(column, row);
      for (let i = 0; i < 3; i++) data[at + i] = colour?.[i] ?? 255;
      data[at + 3] = colour ? 255 : 0;
    }
  }
  const png = encode({ width: columns, height: rows, data, channels: 4 }).toBase64();
  return markup`<image x="${box.x}" y="${box.y}" width="${box.width}" height="${box.height}" preserveAspectRatio="none" href="data:image/png;base64,${png}"/>`;
}

/** A horizontal bar, with its ends' values beside it. */
export function colourBar(
  x: number,
  y: number,
  width: number,
  scale: ColourScale,
  ends: readonly [string, string],
): Markup {
  return markup`${raster({ x, y: y - 4, width, height: 8 }, [64, 1], (column) => scale(column / 63))}
${label(x - 4, y, ends[0], { anchor: "end" })}${label(x + width + 4, y, ends[1], { anchor: "start" })}`;
}
