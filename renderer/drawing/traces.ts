// A page of EEG.
import { signed } from "../../core/drawing/markup.js";
import { peakToPeak } from "../../core/math/statistics.js";
import type { Mark } from "../../core/model/recording.js";
import type { Page } from "../../host/service/views.js";
import { clockTime } from "../words.js";
import { clamp, fontOf, line, stroke, write, type Pen, type Size } from "./canvas.js";

export const MARGINS = { left: 98, right: 12, top: 20, bottom: 22 };
/** Sensitivity is given as on paper, in µV/mm. CSS has 96 pixels to the inch. */
export const PIXELS_PER_MM = 96 / 25.4;

const PALETTES = {
  light: {
    trace: "#1c2430",
    faint: "#5b6675",
    grid: "#e3e7ed",
    bad: "#c0392b",
    chosen: "#1d5fae",
    mark: "#a8480a",
    band: "#f59e0b26",
    hint: "#0b7a6b",
  },
  dark: {
    trace: "#d5dce6",
    faint: "#97a3b4",
    grid: "#252d3a",
    bad: "#ff8a80",
    chosen: "#7db7ff",
    mark: "#ffb454",
    band: "#f59e0b26",
    hint: "#4fd8c4",
  },
};

interface Sheet {
  readonly page: Page;
  /** The traces in view. */
  readonly first: number;
  readonly count: number;
  readonly selected: number;
  readonly microvoltsPerMm: number;
  readonly negativeUp: boolean;
  readonly isDark: boolean;
  readonly cursor?: number;
  readonly marks: readonly Mark[];
  readonly suggestions: readonly Pick<Mark, "time" | "label">[];
  readonly window?: readonly [number, number];
  isSetAside(mark: Mark): boolean;
  isBad(channel: string): boolean;
  isAveraged(label: string): boolean;
}

/** The least of 1, 2, 5, 10, … that is at least this. */
export function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value * (1 - 1e-9)) ?? 10);
}

/** About its own mean, so that an amplifier's offset does not push an unfiltered trace off the page. */
function tracePath(values: Float32Array, left: number, width: number, middle: number, pixelsPerVolt: number): Path2D {
  let [sum, count] = [0, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    sum += value;
    count++;
  }
  const path = new Path2D();
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const x = left + (width * i) / values.length;
    const y = middle + pixelsPerVolt * (values[i] - sum / count);
    if (i > 0 && !Number.isNaN(values[i - 1])) path.lineTo(x, y);
    else path.moveTo(x, y);
  }
  return path;
}

/** An ECG is tens of times the EEG, and would cover it. This is what to divide a trace by, to span at most so many volts. */
function divisorFor(values: Float32Array, room: number): number {
  const span = peakToPeak(values.filter(Number.isFinite));
  return span > room ? roundUp(span / room) : 1;
}

export function drawSheet(pen: Pen, size: Size, sheet: Sheet): void {
  const { page, first, count } = sheet;
  const colours = PALETTES[sheet.isDark ? "dark" : "light"];
  const { left, top } = MARGINS;
  const [width, height] = [size.width - left - MARGINS.right, size.height - top - MARGINS.bottom];
  const xOf = (time: number): number => left + (width * (time - page.start)) / page.seconds;
  const isOnPage = (time: number, duration = 0): boolean =>
    time + duration >= page.start && time <= page.start + page.seconds;
  const upright = (time: number, colour: string, thickness: number, dash?: number[]): void =>
    stroke(pen, [line(xOf(time), top - 3, xOf(time), top + height)], colour, thickness, dash);
  const shade = (from: number, to: number): void => {
    const [start, end] = [Math.max(left, xOf(from)), Math.min(left + width, xOf(to))];
    pen.fillStyle = colours.band;
    if (end > start) pen.fillRect(start, top, end - start, height);
  };

  const tick = roundUp(page.seconds / 12);
  for (let k = Math.ceil(page.start / tick); k * tick <= page.start + page.seconds; k++) {
    upright(k * tick, colours.grid, 1);
    const digits = Math.max(0, -Math.floor(Math.log10(tick)));
    const text = digits > 0 && page.start < 60 ? `${signed(k * tick, digits)} s` : clockTime(k * tick, digits);
    if (xOf(k * tick) < size.width - 24) write(pen, text, [xOf(k * tick), size.height - 10], { colour: colours.faint });
  }
  if (sheet.window) shade(...sheet.window);
  const taken: [from: number, to: number][] = [];
  /** One that would cover an earlier one is left out. */
  const writeLabel = (text: string, time: number, colour: string): void => {
    pen.font = fontOf({ bold: true });
    const span = pen.measureText(text).width;
    const from = clamp(xOf(time) - span / 2, 0, size.width - span);
    if (taken.some(([start, end]) => from < end + 4 && from + span > start - 4)) return;
    taken.push([from, from + span]);
    write(pen, text, [from, 9], { colour, bold: true, align: "left" });
  };
  const shown = sheet.marks.filter(({ time, duration }) => isOnPage(time, duration));
  // Those that are to be averaged have the first claim to a label.
  for (const mark of shown.sort((a, b) => Number(sheet.isAveraged(b.label)) - Number(sheet.isAveraged(a.label)))) {
    const { time, duration, label } = mark;
    const isSetAside = sheet.isSetAside(mark);
    const colour = sheet.isAveraged(label) && !isSetAside ? colours.mark : colours.faint;
    shade(time, time + duration);
    if (!isOnPage(time)) continue;
    // Faint, since the peak that it marks lies right on it.
    upright(time, `${colour}38`, 5, isSetAside ? [6, 6] : undefined);
    writeLabel(`${label.slice(0, 24)}${isSetAside ? ", set aside" : ""}`, time, colour);
  }
  for (const { time, label } of sheet.suggestions.filter(({ time }) => isOnPage(time))) {
    upright(time, colours.hint, 1, [4, 3]);
    writeLabel(`${label.slice(0, 24)}?`, time, colours.hint);
  }

  const pixelsPerVolt = (1e6 * PIXELS_PER_MM) / sheet.microvoltsPerMm;
  const spacing = height / count;
  page.traces.slice(first, first + count).forEach(({ label, channels, values, isEeg }, row) => {
    const middle = top + spacing * (row + 0.5);
    const isSelected = first + row === sheet.selected;
    const isBad = channels.some(sheet.isBad);
    const divisor = isEeg ? 1 : divisorFor(values, (2 * spacing) / pixelsPerVolt);
    const colour = isBad ? colours.bad : isSelected ? colours.chosen : colours.trace;
    if (isSelected || row % Math.ceil(11 / spacing) === 0)
      write(pen, `${isBad ? "× " : ""}${label.slice(0, 18)}${divisor > 1 ? ` ÷${divisor}` : ""}`, [left - 8, middle], {
        maxWidth: left - 10,
        colour,
        align: "right",
        bold: isSelected,
      });
    pen.save();
    pen.beginPath();
    // A bad channel must not hide its neighbours.
    if (isBad) pen.rect(left, middle - spacing / 2, width, spacing);
    else pen.rect(left, top, width, height);
    pen.clip();
    [pen.strokeStyle, pen.lineWidth, pen.globalAlpha] = [colour, 1, isBad ? 0.55 : 1];
    pen.stroke(tracePath(values, left, width, middle, (sheet.negativeUp ? pixelsPerVolt : -pixelsPerVolt) / divisor));
    pen.restore();
  });

  if (sheet.cursor !== undefined && isOnPage(sheet.cursor)) upright(sheet.cursor, colours.chosen, 1.5);
  const microvolts = roundUp(4 * sheet.microvoltsPerMm);
  const length = 1e-6 * microvolts * pixelsPerVolt;
  const [x, y] = [left + width - 4, top + height - 4];
  pen.clearRect(x - 66, y - length - 3, 72, length + 6);
  stroke(pen, [line(x, y, x, y - length)], colours.trace, 2);
  const polarity = sheet.negativeUp ? "−" : "+";
  write(pen, `${polarity}${microvolts} µV`, [x - 6, y - length / 2], { colour: colours.trace, align: "right" });
}
