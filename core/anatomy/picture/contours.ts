import { markup, type Content, type Markup } from "../../drawing/markup.js";
import { raster } from "../../drawing/raster.js";
import type { Mesh } from "../../geometry/mesh.js";
import { addScaled, cross, dot, subtract, type Vec3 } from "../../geometry/vector.js";
import { thinned } from "../../math/sampling.js";
import { quantile } from "../../math/statistics.js";
import { linearSampler, type Sampler } from "../../model/sampler.js";
import type { Volume } from "../../model/volume.js";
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
  /** The same, but as red dots, for points that may be many. */
  readonly dots?: readonly Vec3[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

// Lengths on the page, in pixels.
const PANEL = 400;
const COLUMNS = 3;
const LINE = 20;
const LINE_LETTERS = 150;
const LEGEND_COLUMNS = 4;
const IMAGE_PIXELS = 300;
/** A point is shown on a slice within this share of the slice's width. */
const NEAR = 0.015;
/** Okabe and Ito's colours, which people with any colour vision tell apart. */
const COLOURS = ["#56b4e9", "#f0e442", "#ff7030", "#00c08b", "#e08cc0", "#e69f00"];
const [PLAIN, WARNING] = ["#eee", "#ffb454"];

function text(x: number, y: number, words: string, fill = PLAIN): Markup {
  return markup`<text x="${x}" y="${y}" fill="${fill}">${words}</text>\n`;
}

function sliceImage(grey: Sampler, { centre, right, up, width }: Slice): Markup {
  const along = (pixel: number): number => width * ((pixel + 0.5) / IMAGE_PIXELS - 0.5);
  return raster({ x: 0, y: 0, width: PANEL, height: PANEL }, [IMAGE_PIXELS, IMAGE_PIXELS], (column, row) => {
    const level = grey(addScaled(addScaled(centre, right, along(column)), up, -along(row)));
    return [level, level, level];
  });
}

function panel({ contours, marks = [], dots = [] }: ContourPicture, slice: Slice, grey?: Sampler): Content {
  const { centre, right, up, width } = slice;
  const normal = cross(right, up);
  const onPage = (point: Vec3): string[] =>
    [dot(subtract(point, centre), right), -dot(subtract(point, centre), up)].map((metres) =>
      (PANEL * (metres / width + 0.5)).toFixed(1),
    );
  const outline = (mesh: Mesh, attributes: Markup): Markup => {
    const strokes = section(mesh, centre, normal).map(([from, to]) => `M${onPage(from)}L${onPage(to)}`);
    return markup`<path d="${strokes.join("")}" fill="none" ${attributes}/>\n`;
  };
  const near = (points: readonly Vec3[]): string[][] =>
    points.filter((point) => Math.abs(dot(subtract(point, centre), normal)) < NEAR * width).map(onPage);
  return [
    grey && sliceImage(grey, slice),
    contours.map(({ mesh, before, fine }, i) => {
      const stroke = markup`stroke="${COLOURS[i % COLOURS.length]}" stroke-width="${fine ? 0.6 : 1.2}"`;
      return [before && outline(before, markup`${stroke} stroke-dasharray="2 3"`), outline(mesh, stroke)];
    }),
    near(dots).map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="2" fill="#f33"/>`),
    near(marks).map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="9" fill="none" stroke="#fff"/>`),
    text(6, 16, slice.caption),
    text(6, PANEL / 2, slice.sides[0]),
    markup`<g text-anchor="end">${text(PANEL - 6, PANEL / 2, slice.sides[1])}</g>`,
  ];
}

function greyScale(mri: Volume): Sampler {
  const sample = linearSampler(mri);
  const brightest = quantile(thinned(mri.values, 100_003), 0.995) || 1;
  return (point) => 255 * Math.max(0, Math.min(1, sample(point) / brightest));
}

function wrapped(paragraph: string): string[] {
  return paragraph.match(new RegExp(`\\S.{0,${LINE_LETTERS}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

/** A self-contained SVG of surfaces' contours on slices of an image. The outermost surface should come first. */
export function drawContours(picture: ContourPicture): string {
  const { title, mri, contours, slices, notes, warnings } = picture;
  const grey = mri && greyScale(mri);
  const width = COLUMNS * PANEL;
  const legend = contours.map(({ name }, i) => {
    const [column, row] = [i % LEGEND_COLUMNS, Math.floor(i / LEGEND_COLUMNS)];
    return text(10 + (column * width) / LEGEND_COLUMNS, LINE * (2.5 + row), `— ${name}`, COLOURS[i % COLOURS.length]);
  });
  const lines = [
    ...warnings.flatMap(wrapped).map((line) => [line, WARNING]),
    ...notes.flatMap(wrapped).map((line) => [line, PLAIN]),
  ];
  const firstLine = 2.7 + Math.ceil(contours.length / LEGEND_COLUMNS);
  const top = Math.round(LINE * (firstLine + lines.length));
  const height = top + PANEL * Math.ceil(slices.length / COLUMNS);
  const panels = slices.map((slice, i) => {
    const [x, y] = [PANEL * (i % COLUMNS), top + PANEL * Math.floor(i / COLUMNS)];
    return markup`<svg x="${x}" y="${y}" width="${PANEL}" height="${PANEL}">\n${panel(picture, slice, grey)}</svg>\n`;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="#000"/>
<g font-size="18">${text(10, 1.3 * LINE, title)}</g>
${legend}${lines.map(([line, fill], i) => text(10, LINE * (firstLine + i), line, fill))}${panels}</svg>
`.safe;
}
