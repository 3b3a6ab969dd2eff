import { excerpt } from "../../../words.js";
import { damaged } from "../../messages.js";
import { parseNumber } from "../../text/number.js";
import { storedInMemory, type StoredSamples } from "./slabs.js";

export interface TextLayout {
  readonly channels: number;
  /** Whether a line holds one channel, as opposed to one instant. */
  readonly byChannel: boolean;
  readonly skipLines: number;
  readonly skipColumns: number;
}

/** Samples written as text. They are held in memory, since text cannot be read by window. */
export function parseTextSamples(
  text: string,
  layout: TextLayout,
  path: string,
): { count: number; samples: StoredSamples } {
  const { channels, byChannel, skipLines, skipColumns } = layout;
  const rows: Float64Array[] = [];
  let line = 0;
  for (const content of text.split("\n")) {
    if (++line <= skipLines || content.trim() === "") continue;
    const words = content
      .trim()
      .split(/[\s;]+/)
      .filter(Boolean);
    const row = Float64Array.from(words.slice(skipColumns), (word) => {
      const value = parseNumber(word);
      if (Number.isNaN(value)) throw damaged(path, `Line ${line} has ${excerpt(word)} where a sample should be.`);
      return value;
    });
    const width = byChannel ? (rows.at(0) ?? row).length : channels;
    if (row.length !== width || width === 0)
      throw damaged(path, `Line ${line} has ${row.length} samples, not ${width}.`);
    rows.push(row);
  }
  if (byChannel ? rows.length !== channels : rows.length === 0)
    throw damaged(path, `It has ${rows.length} lines of samples, for ${channels} channels.`);
  return byChannel
    ? { count: rows[0].length, samples: storedInMemory((channel, i) => rows[channel][i]) }
    : { count: rows.length, samples: storedInMemory((channel, i) => rows[i][channel]) };
}
