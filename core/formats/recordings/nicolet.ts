import { InputError } from "../../errors.js";
import { damaged } from "../messages.js";
import { readIni } from "../text/ini.js";
import { parseNumber } from "../text/number.js";
import { labelledChannel } from "./channels.js";
import { findCompanion } from "./companion.js";
import { matrixSlab, storedInSlabs } from "./samples/slabs.js";
import { checkRate, cutSegments, type RecordingReader } from "./stored.js";

/** The Nicolet export of the EPILEPSIAE database: settings in a `.head`, and interleaved integers in a `.data`. */
export const readNicolet: RecordingReader = async (files, path, _options, task) => {
  const headPath = await findCompanion(files, path, undefined, [".head"], task);
  const dataPath = await findCompanion(files, path, undefined, [".data"], task);
  if (headPath === undefined || dataPath === undefined) {
    throw new InputError({
      file: path,
      cause: `A Nicolet export is a .head and a .data file of one name, and the ${headPath ? ".data" : ".head"} is missing.`,
      remedy: "Keep the two together in one folder.",
    });
  }
  const head = await readIni(files, headPath, task);
  const [rate, step, samples] = ["sample_freq", "conversion_factor", "num_samples"].map((key) => {
    const value = parseNumber(head.get("", key) ?? "");
    if (!value) throw damaged(headPath, `It gives no number for ${key}.`);
    return value;
  });
  const names = (head.get("", "elec_names") ?? "").replace(/^\[|\]$/g, "").split(",");
  const source = await files.open(dataPath);
  const type = head.get("", "sample_bytes") === "4" ? "i4" : "i2";
  const slab = matrixSlab(source, { offset: 0, type, littleEndian: true, channels: names.length, samples });
  if (slab.blockStride !== source.size || !Number.isInteger(samples))
    throw damaged(
      dataPath,
      `It does not hold the ${samples} samples of ${names.length} channels that its header promises.`,
    );
  const rateHz = checkRate(rate, headPath);
  return {
    format: "Nicolet",
    channels: names.map((name) => labelledChannel(name.trim(), rateHz, "µV", step)),
    segments: cutSegments(samples, rateHz),
    marks: [],
    patient: head.get("", "pat_id"),
    samples: storedInSlabs([slab]),
  };
};
