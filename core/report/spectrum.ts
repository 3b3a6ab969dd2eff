import { scaleLinear } from "d3-scale";
import { label, markup, polyline, signed, svg, type Markup } from "../drawing/markup.js";
import type { Spectrum } from "../signal/spectrum.js";
import { ACCENT, INK, verticalLine } from "./trace-frame.js";

/** On a logarithmic scale, up to `topHz`. */
export function spectrumPlot({ stepHz, density }: Spectrum, topHz: number, markHz?: number): Markup {
  const bins = [...density.keys()].filter((k) => k * stepHz >= 0.5 && k * stepHz <= topHz && density[k] > 0);
  if (bins.length < 2) return markup``;
  const levels = bins.map((k) => 10 * Math.log10(1e12 * density[k]));
  const x = scaleLinear([0, topHz], [36, 330]);
  const y = scaleLinear([Math.min(...levels), Math.max(...levels) + 1], [110, 16]);
  return svg(340, 140, "Spectrum", [
    x.ticks(8).map((hz) => [verticalLine(x(hz), 16, 113, "#e2e5e9", 0.6), label(x(hz), 120, `${hz}`)]),
    y.ticks(4).map((level) => label(32, y(level), signed(level), { anchor: "end" })),
    label(0, 6, "dB µV²/Hz", { anchor: "start" }),
    label(183, 132, "frequency (Hz)"),
    markHz !== undefined && verticalLine(x(markHz), 16, 110, ACCENT, 1.1),
    polyline(
      bins.map((k, i) => [x(k * stepHz), y(levels[i])]),
      INK,
      1,
    ),
  ]);
}
