// A line plot as a self-contained SVG, for the figures of the benchmarks.
import { scaleLinear, scaleLog, type ScaleContinuousNumeric } from "d3-scale";
import { escapeMarkup } from "./markup.js";

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** Round numbers by default. */
  readonly ticks?: readonly number[];
  /** What to write at each of `ticks`, in place of its number. */
  readonly names?: readonly string[];
}

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  readonly dashed?: boolean;
  /** Which colour and marker, so that two series can share them. By default each has its own. */
  readonly colour?: number;
}

export interface Plot {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** Okabe and Ito's colours, which colour-blind readers can tell apart. The markers differ too, for print. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const MARKERS = [
  "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  "m-3.2-3.2h6.4v6.4h-6.4z",
  "m0-4.5l4.2 7.5h-8.4z",
  "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
  "m0 4.5l4.2-7.5h-8.4z",
];
const FRAME = { left: 70, right: 550, top: 44, bottom: 354 };
const HEIGHT = 410;
const LEGEND = { left: FRAME.right + 20, lineHeight: 22, characterWidth: 7.5 };
/** Keeps the first and last markers off the frame. */
const INSET = 12;

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escapeMarkup(content)}</text>`;
}

/** 1, 2 and 5 in each decade, or the decades alone when there are many. The first and last enclose the values. */
function logTicks(low: number, high: number): number[] {
  const steps = high / low > 1e3 ? [1] : [1, 2, 5];
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.ceil(Math.log10(high)); power++)
    ticks.push(...steps.map((step) => Number(`${step}e${power}`)));
  return ticks.filter((_, k) => !(ticks[k + 1] <= low) && !(ticks[k - 1] >= high));
}

function layOut(
  axis: Axis,
  values: readonly number[],
  range: [number, number],
): { place: ScaleContinuousNumeric<number, number>; ticks: { at: number; name: string }[] } {
  const stray = values.find((value) => !Number.isFinite(value) || (axis.log && value <= 0));
  if (values.length === 0 || stray !== undefined)
    throw new RangeError(`The axis "${axis.label}" cannot show ${stray ?? "an empty plot"}.`);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const ticks = axis.ticks ?? (axis.log ? logTicks(low, high) : scaleLinear([low, high], range).nice(6).ticks(6));
  const place = (axis.log ? scaleLog : scaleLinear)([Math.min(low, ...ticks), Math.max(high, ...ticks)], range);
  return {
    place,
    ticks: ticks.map((tick, k) => ({ at: place(tick), name: axis.names?.[k] ?? String(Number(tick.toPrecision(6))) })),
  };
}

function curve({ dashed, colour }: Series, index: number, line: number[][], marked = line): string {
  const style = colour ?? index;
  const ink = COLOURS[style % COLOURS.length];
  const spot = (point: number[]): string => point.map((value) => value.toFixed(1)).join(" ");
  const markers = marked.map((point) => `M${spot(point)}${MARKERS[style % MARKERS.length]}`).join("");
  return (
    `<path d="M${line.map(spot).join("L")}" fill="none" stroke="${ink}" stroke-width="1.8"` +
    `${dashed ? ' stroke-dasharray="6 4"' : ""}/><path d="${markers}" fill="${dashed ? "#fff" : ink}" stroke="${ink}"/>`
  );
}

export function linePlot({ title, x, y, series }: Plot): string {
  const { left, right, top, bottom } = FRAME;
  const values = (axis: 0 | 1): number[] => series.flatMap(({ points }) => points.map((point) => point[axis]));
  const across = layOut(x, values(0), [left + INSET, right - INSET]);
  const up = layOut(y, values(1), [bottom - INSET, top + INSET]);
  const width = Math.ceil(
    LEGEND.left + 50 + LEGEND.characterWidth * Math.max(...series.map(({ name }) => name.length)),
  );
  const grid = [
    ...across.ticks.map(({ at }) => `M${at.toFixed(1)} ${top}V${bottom}`),
    ...up.ticks.map(({ at }) => `M${left} ${at.toFixed(1)}H${right}`),
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${HEIGHT}" viewBox="0 0 ${width} ${HEIGHT}" ` +
      `font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#222">`,
    `<rect width="${width}" height="${HEIGHT}" fill="#fff"/>`,
    text(left, top - 16, title, 'font-size="15" font-weight="bold"'),
    `<path d="${grid.join("")}" stroke="#e4e4e4"/>`,
    `<path d="M${left} ${top}H${right}V${bottom}H${left}z" fill="none" stroke="#888"/>`,
    ...across.ticks.map(({ at, name }) => text(at, bottom + 18, name, 'text-anchor="middle"')),
    ...up.ticks.map(({ at, name }) => text(left - 7, at + 4, name, 'text-anchor="end"')),
    text((left + right) / 2, bottom + 42, x.label, 'text-anchor="middle"'),
    text(-(top + bottom) / 2, 18, y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...series.flatMap((one, index) => {
      const row = top + 10 + index * LEGEND.lineHeight;
      const line = one.points.map((point) => [across.place(point[0]), up.place(point[1])]);
      const sample = [0, 15, 30].map((offset) => [LEGEND.left + offset, row]);
      return [
        curve(one, index, line),
        curve(one, index, sample, [sample[1]]),
        text(LEGEND.left + 38, row + 4, one.name),
      ];
    }),
    "</svg>\n",
  ].join("\n");
}
