import { HEAT } from "../../core/drawing/raster.js";
import { write } from "./canvas.js";
import { css, VIEWPORT } from "./colours.js";

const FOOT = 34;
const BAR = 140;

/** All the canvases in an element, where they lie, over a caption and the colour scale. A PNG, in base 64. */
export function snapshot(element: HTMLElement, caption: string, scale: readonly [low: string, high: string]): string {
  const { left, top, width, height } = element.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [width * devicePixelRatio, (height + FOOT) * devicePixelRatio];
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillStyle = VIEWPORT;
  pen.fillRect(0, 0, width, height + FOOT);
  for (const part of element.querySelectorAll("canvas")) {
    const box = part.getBoundingClientRect();
    pen.drawImage(part, box.left - left, box.top - top, box.width, box.height);
  }
  const [y, style] = [height + FOOT / 2, { colour: "#fff", size: 12 }];
  write(pen, scale[0], [44, y], { ...style, align: "right" });
  for (let x = 0; x < BAR; x++) {
    pen.fillStyle = css(HEAT(x / (BAR - 1)));
    pen.fillRect(50 + x, y - 5, 1.5, 10);
  }
  write(pen, scale[1], [56 + BAR, y], { ...style, align: "left" });
  write(pen, caption, [width - 10, y], { ...style, align: "right" });
  return canvas.toDataURL("image/png").split(",")[1];
}
