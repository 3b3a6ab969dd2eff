import { onBeforeUnmount, onMounted, ReactiveEffect, shallowRef, type Ref, type ShallowRef } from "vue";
import { useView } from "../stores/view.js";

export type Pen = CanvasRenderingContext2D;
export type Point = readonly [x: number, y: number];
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Sizes are for the smaller of the page's two sizes of text, and grow with it. */
const textScale = (): number => (innerWidth >= 1700 ? 1.15 : 1);

/**
 * Keeps a canvas drawn, in CSS pixels: at the next frame after its size, the theme, or anything that `draw` read has
 * changed. The pen starts in the colour of the text around it.
 */
export function useCanvas(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  draw: (pen: Pen, size: Size) => void,
): ShallowRef<Size> {
  const view = useView();
  const size = shallowRef<Size>({ width: 0, height: 0 });
  let frame = 0;
  let isShown = false;
  const effect = new ReactiveEffect(() => {
    const element = canvas.value;
    const { width, height } = size.value;
    const pen = element?.getContext("2d");
    if (!element || !pen || width < 1 || height < 1) return;
    // Reading the theme makes it a reason to draw again. Anatomy is on black in both, and slow to draw.
    if (!element.closest(".viewports")) void view.isDark;
    element.width = Math.round(width * devicePixelRatio);
    element.height = Math.round(height * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = pen.strokeStyle = getComputedStyle(element).color;
    pen.lineJoin = "round";
    draw(pen, size.value);
  });
  const schedule = (): void => {
    frame ||= requestAnimationFrame(() => {
      frame = 0;
      if (isShown && effect.dirty) effect.run();
    });
  };
  effect.scheduler = schedule;
  const observer = new ResizeObserver(
    ([
      {
        contentRect: { width, height },
      },
    ]) => {
      // A screen that is put aside has no size. It keeps its picture, and need not be drawn anew when it comes back.
      isShown = width >= 1 && height >= 1;
      if (isShown && (width !== size.value.width || height !== size.value.height)) size.value = { width, height };
      schedule();
    },
  );
  onMounted(() => {
    if (canvas.value) observer.observe(canvas.value);
    effect.run();
  });
  onBeforeUnmount(() => {
    observer.disconnect();
    cancelAnimationFrame(frame);
  });
  return size;
}

interface TextStyle {
  readonly align?: CanvasTextAlign;
  readonly colour?: string;
  readonly size?: number;
  readonly bold?: boolean;
  /** Longer text is squeezed. */
  readonly maxWidth?: number;
  /** A dark edge, for text over a picture. */
  readonly halo?: boolean;
}

export function fontOf({ bold, size = 11 }: TextStyle): string {
  return `${bold ? "600 " : ""}${textScale() * size}px system-ui, sans-serif`;
}

export function write(pen: Pen, text: string, [x, y]: Point, style: TextStyle = {}): void {
  pen.save();
  pen.font = fontOf(style);
  [pen.textAlign, pen.textBaseline] = [style.align ?? "center", "middle"];
  [pen.strokeStyle, pen.lineWidth] = ["#000c", 3];
  if (style.halo) pen.strokeText(text, x, y);
  if (style.colour) pen.fillStyle = style.colour;
  pen.fillText(text, x, y, style.maxWidth);
  pen.restore();
}

/** Strokes lines, each through its points. */
export function stroke(
  pen: Pen,
  lines: readonly (readonly Point[])[],
  colour: string,
  width = 1,
  dash: number[] = [],
): void {
  pen.save();
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.setLineDash(dash);
  pen.beginPath();
  for (const line of lines) line.forEach(([x, y], i) => (i === 0 ? pen.moveTo(x, y) : pen.lineTo(x, y)));
  pen.stroke();
  pen.restore();
}

export const line = (x0: number, y0: number, x1: number, y1: number): Point[] => [
  [x0, y0],
  [x1, y1],
];

export function disc(pen: Pen, [x, y]: Point, radius: number, fill: string, edge = "#0000"): void {
  pen.save();
  [pen.fillStyle, pen.strokeStyle] = [fill, edge];
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  pen.restore();
}

/** A square picture, for `drawImage`. `paint` sets the four bytes of each pixel that is not clear. */
export function picture(side: number, paint: (pixels: Uint8ClampedArray) => void): OffscreenCanvas {
  const image = new ImageData(side, side);
  paint(image.data);
  const canvas = new OffscreenCanvas(side, side);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));
