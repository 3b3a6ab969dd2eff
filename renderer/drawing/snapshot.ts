import { HEAT } from "../../core/drawing/raster.js";
import { write, type Pen } from "./canvas.js";
import { VIEWPORT } from "./colours.js";
import { drawLegend, type Ends } from "./legend.js";

const LINE = 24;
const BAR = 140;

/** All the canvases in an element, where they lie, over a caption and any colour scale. A PNG, in base 64. */
export function snapshot(element: HTMLElement, caption: string, ends?: Ends): string {
  const { left, top, width, height } = element.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  canvas.width = width * devicePixelRatio;
  canvas.height = (height + 2 * LINE) * devicePixelRatio;
  const pen = canvas.getContext("2d") as Pen;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillStyle = VIEWPORT;
  pen.fillRect(0, 0, width, height + 2 * LINE);
  for (const part of element.querySelectorAll("canvas")) {
    const box = part.getBoundingClientRect();
    pen.drawImage(part, box.left - left, box.top - top, box.width, box.height);
  }
  pen.fillStyle = "#fff";
  if (ends) drawLegend(pen, [56, height + LINE / 2], BAR, HEAT, ends);
  write(pen, caption, [10, height + 1.4 * LINE], { size: 12, align: "left" });
  return canvas.toDataURL("image/png").split(",")[1];
}
