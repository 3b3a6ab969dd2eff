import { markup, type Content, type Markup } from "../drawing/markup.js";
import type { Localization } from "../localize/index.js";
import type { Result } from "../localize/result/result.js";
import type { Backdrop } from "../model/backdrop.js";

export interface ReportInput {
  readonly localization: Localization;
  readonly result: Result;
  readonly backdrop: Backdrop;
}

export function figure(picture: Content, caption: Content): Markup {
  return markup`<figure>${picture}<figcaption>${caption}</figcaption></figure>`;
}

export function table(header: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  return markup`<table><thead><tr>${header.map((cell) => markup`<th>${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

/** Rows of a name and its value. A row without a value is left out. */
export function facts(rows: readonly (readonly [string, Content])[]): Markup {
  return markup`<dl>${rows.map(([name, value]) => value && markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}
