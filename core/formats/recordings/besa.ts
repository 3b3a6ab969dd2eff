import { extensionOf } from "../files.js";
import { damaged } from "../messages.js";
import { decodeText } from "../text/decode.js";
import { parseNumber } from "../text/number.js";
import { labelledChannel } from "./channels.js";
import { parseTextSamples } from "./samples/text.js";
import { checkRate, cutSegments, onlyCondition, type RecordingReader } from "./stored.js";

/** The names of the same four settings in the two forms. Times are in ms. */
const KEYS = {
  avr: ["Npts", "TSB", "DI", "SB"],
  mul: ["TimePoints", "BeginSweep[ms]", "SamplingInterval[ms]", "Bins/uV"],
};

/** BESA's averages as text: a line of settings, a line of names, then a line for each channel (.avr) or instant (.mul). */
export const readBesa: RecordingReader = async (files, path, options) => {
  const text = decodeText(await files.read(path), path).trimStart();
  const [, settings = "", labels = ""] = /^(.*)\s*(.*)/.exec(text) ?? [];
  const byChannel = extensionOf(path) === "avr";
  const words = settings.toLowerCase().split(/[\s=]+/);
  const [points, begin, interval, bins] = KEYS[byChannel ? "avr" : "mul"].map((key) => {
    const value = words.includes(key.toLowerCase())
      ? parseNumber(words[words.indexOf(key.toLowerCase()) + 1] ?? "")
      : NaN;
    if (Number.isNaN(value)) throw damaged(path, `Its first line gives no number for ${key}, as BESA's does.`);
    return value;
  });
  const names = labels.trim().split(/\s+/);
  if (bins === 0 || (byChannel && !words.includes("nchan")))
    throw damaged(path, "It has no scale, or no channel names, as exports of old versions of BESA have not.");
  const skipLines = text.slice(0, text.indexOf(labels, settings.length)).split("\n").length;
  const { count, samples } = parseTextSamples(
    text,
    { channels: names.length, byChannel, skipLines, skipColumns: 0 },
    path,
  );
  if (count !== points) throw damaged(path, `It holds ${count} samples, and its first line says ${points}.`);
  const rateHz = checkRate(1000 / interval, path);
  return {
    format: "BESA",
    channels: names.map((name) => labelledChannel(name, rateHz, "µV", 1 / bins)),
    segments: cutSegments(count, rateHz, [], begin / 1000),
    marks: [],
    evoked: onlyCondition(/SegmentName=(.*)/i.exec(settings)?.[1].trim() || "average", 1, options, path),
    samples,
  };
};
