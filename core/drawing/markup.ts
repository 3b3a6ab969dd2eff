import { printable } from "../words.js";

/** HTML or SVG that is safe to insert as it is. Only `markup` makes it, so text cannot get in unescaped. */
export interface Markup {
  readonly safe: string;
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (typeof content === "number") return String(Number(content.toFixed(2)));
  if (typeof content === "string") return escapeMarkup(content);
  return "safe" in content ? content.safe : content.map(render).join("");
}

/** A template whose strings are escaped, and whose numbers are rounded for drawing. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { safe: parts.reduce((text, part, i) => text + render(values[i - 1]) + part) };
}

/** A picture that scales to its container. */
export function svg(width: number, height: number, description: string, content: Content): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" aria-label="${description}" font-family="sans-serif" font-size="10">${content}</svg>`;
}

export function label(
  x: number,
  y: number,
  text: string,
  {
    anchor = "middle",
    fill = "#222",
    bold = false,
  }: { anchor?: "start" | "middle" | "end"; fill?: string; bold?: boolean } = {},
): Markup {
  return markup`<text x="${x}" y="${y}" dy="0.35em" text-anchor="${anchor}" fill="${fill}"${bold && markup` font-weight="bold"`}>${text}</text>`;
}

export function polyline(points: readonly (readonly number[])[], stroke: string, width = 0.7, dash?: string): Markup {
  const path = points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  return markup`<polyline points="${path}" fill="none" stroke="${stroke}" stroke-width="${width}" stroke-linejoin="round"${dash && markup` stroke-dasharray="${dash}"`}/>`;
}

/** With a true minus sign. */
export function signed(value: number, digits = 0): string {
  return Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");
}

/** One HTML file that may load nothing and run no script. */
export function htmlPage(title: string, style: Markup, content: Content): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${style}</style></head>
<body><main>${content}</main></body></html>
`.safe;
}
