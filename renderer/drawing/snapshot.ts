import { HEAT } from "../../core/drawing/raster.js";
import { fontOf, write, type Pen } from "./canvas.js";
import { VIEWPORT } from "./colours.js";
import { drawLegend, type Ends } from "./legend.js";

const LINE = 24;
const BAR = 140;
const MARGIN = 10;
const TEXT = { size: 12, line: 19 };

/** Broken between words, and inside one that is longer than a line. */
export function wrapped(text: string, fits: (line: string) => boolean): string[] {
  const lines = [""];
  for (const word of text.split(/(?<= )/))
    for (const piece of fits(word) ? [word] : [...word])
      if (fits(`${lines.at(-1)}${piece}`.trimEnd())) lines[lines.length - 1] += piece;
      else lines.push(piece);
  return lines.map((line) => line.trim()).filter(Boolean);
}

/** All the canvases in an element, where they lie, over any colour scale and the paragraphs of a caption. A PNG, in base 64. */
export function snapshot(element: HTMLElement, caption: readonly string[], ends?: Ends): string {
  const { left, top, width, height } = element.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d") as Pen;
  pen.font = fontOf(TEXT);
  const lines = caption.flatMap((text) => wrapped(text, (line) => pen.measureText(line).width <= width - 2 * MARGIN));
  const foot = LINE + lines.length * TEXT.line + MARGIN;
  canvas.width = width * devicePixelRatio;
  canvas.height = (height + foot) * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillStyle = VIEWPORT;
  pen.fillRect(0, 0, width, height + foot);
  for (const part of element.querySelectorAll("canvas")) {
    const box = part.getBoundingClientRect();
    pen.drawImage(part, box.left - left, box.top - top, box.width, box.height);
  }
  pen.fillStyle = "#fff";
  if (ends) drawLegend(pen, [56, height + LINE / 2], BAR, HEAT, ends);
  lines.forEach((line, i) =>
    write(pen, line, [MARGIN, height + LINE + (i + 0.5) * TEXT.line], { size: TEXT.size, align: "left" }),
  );
  return canvas.toDataURL("image/png").split(",")[1];
}
