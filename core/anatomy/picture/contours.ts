import { encode } from "fast-png";
import type { Mesh } from "../../geometry/mesh.js";
import { addScaled, cross, dot, subtract, type Vec3 } from "../../geometry/vector.js";
import { quantile } from "../../math/statistics.js";
import { linearSampler, type Sampler } from "../image/sample.js";
import { thinned } from "../../math/sampling.js";
import type { Volume } from "../image/volume.js";
import { section } from "./section.js";
import type { Slice } from "./slices.js";

export interface Contour {
  readonly name: string;
  readonly mesh: Mesh;
  /** Drawn thin: for a cortex, which would hide the image. */
  readonly fine?: boolean;
  /** Drawn dashed, in the same colour: the surface as it was. */
  readonly before?: Mesh;
}

export interface ContourPicture {
  readonly title: string;
  readonly mri?: Volume;
  readonly contours: readonly Contour[];
  readonly slices: readonly Slice[];
  /** Ringed in each slice that passes near it. */
  readonly marks?: readonly Vec3[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

// Lengths on the page, in pixels.
const PANEL = 400;
const COLUMNS = 3;
const LINE = 20;
const LINE_LETTERS = 150;
const IMAGE_PIXELS = 300;
/** Okabe and Ito's colours, which people with any colour vision tell apart. */
const COLOURS = ["#56b4e9", "#f0e442", "#ff7030", "#00c08b", "#e08cc0", "#e69f00"];

function text(x: number, y: number, words: string, attributes = ""): string {
  const safe = words.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ").replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return `<text x="${x}" y="${y}" ${attributes}>${safe}</text>`;
}

function sliceImage(grey: Sampler, { centre, right, up, width }: Slice): string {
  const along = (pixel: number): number => width * ((pixel + 0.5) / IMAGE_PIXELS - 0.5);
  const data = new Uint8ClampedArray(IMAGE_PIXELS ** 2).map((_, i) =>
    grey(addScaled(addScaled(centre, right, along(i % IMAGE_PIXELS)), up, -along(Math.floor(i / IMAGE_PIXELS)))),
  );
  const png = encode({ width: IMAGE_PIXELS, height: IMAGE_PIXELS, channels: 1, data });
  const base64 = btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(""));
  return `<image width="${PANEL}" height="${PANEL}" href="data:image/png;base64,${base64}"/>`;
}

function panel({ contours, marks = [] }: ContourPicture, slice: Slice, grey: Sampler | undefined): string {
  const { centre, right, up, width } = slice;
  const normal = cross(right, up);
  const onPage = (point: Vec3): string[] =>
    [dot(subtract(point, centre), right), -dot(subtract(point, centre), up)].map((metres) =>
      (PANEL * (metres / width + 0.5)).toFixed(1),
    );
  const outline = (mesh: Mesh, attributes: string): string => {
    const strokes = section(mesh, centre, normal).map(([from, to]) => `M${onPage(from)}L${onPage(to)}`);
    return `<path d="${strokes.join("")}" fill="none" ${attributes}/>`;
  };
  const near = marks.filter((mark) => Math.abs(dot(subtract(mark, centre), normal)) < 0.02 * width);
  return [
    grey ? sliceImage(grey, slice) : "",
    ...contours.flatMap(({ mesh, before, fine }, i) => {
      const stroke = `stroke="${COLOURS[i % COLOURS.length]}" stroke-width="${fine ? 0.6 : 1.2}"`;
      return [before ? outline(before, `${stroke} stroke-dasharray="2 3"`) : "", outline(mesh, stroke)];
    }),
    ...near.map(onPage).map(([x, y]) => `<circle cx="${x}" cy="${y}" r="9" fill="none" stroke="#fff"/>`),
    text(6, 16, slice.caption),
    text(6, PANEL / 2, slice.sides[0]),
    text(PANEL - 6, PANEL / 2, slice.sides[1], 'text-anchor="end"'),
  ].join("\n");
}

function greyScale(mri: Volume): Sampler {
  const sample = linearSampler(mri);
  const brightest = quantile(thinned(mri.values, 100_003), 0.995) || 1;
  return (point) => (255 * sample(point)) / brightest;
}

function wrapped(paragraph: string): string[] {
  return paragraph.match(new RegExp(`\\S.{0,${LINE_LETTERS}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

/** A self-contained SVG of surfaces' contours on slices of an image. The outermost surface should come first. */
export function drawContours(picture: ContourPicture): string {
  const { title, mri, contours, slices, notes, warnings } = picture;
  const grey = mri && greyScale(mri);
  const lines = [
    ...warnings.flatMap((warning) => wrapped(`Warning: ${warning}`).map((line) => [line, 'fill="#ffb454"'])),
    ...notes.flatMap((note) => wrapped(note).map((line) => [line, ""])),
  ];
  const legend = contours.map(({ name }, i) => {
    const colour = `fill="${COLOURS[i % COLOURS.length]}"`;
    return text(10 + 195 * (i % 6), LINE * (2.5 + Math.floor(i / 6)), `— ${name}`, colour);
  });
  const firstLine = 2.7 + Math.ceil(contours.length / 6);
  const top = Math.round(LINE * (firstLine + lines.length));
  const [width, height] = [COLUMNS * PANEL, top + PANEL * Math.ceil(slices.length / COLUMNS)];
  const panels = slices.map((slice, i) => {
    const [x, y] = [PANEL * (i % COLUMNS), top + PANEL * Math.floor(i / COLUMNS)];
    return `<svg x="${x}" y="${y}" width="${PANEL}" height="${PANEL}">\n${panel(picture, slice, grey)}\n</svg>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"`,
    '  font-family="sans-serif" font-size="14" fill="#eee">',
    '<rect width="100%" height="100%" fill="#000"/>',
    text(10, 1.3 * LINE, title, 'font-size="18"'),
    ...legend,
    ...lines.map(([line, attributes], i) => text(10, LINE * (firstLine + i), line, attributes)),
    ...panels,
    "</svg>\n",
  ].join("\n");
}
