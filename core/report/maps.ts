import { gzipSync } from "fflate";
import { advise, by } from "../advice.js";
import { InputError } from "../errors.js";
import { writeGiftiMaps } from "../formats/maps/gifti.js";
import { writeStc } from "../formats/maps/stc.js";
import { applyAffine, invertAffine } from "../geometry/affine.js";
import { pointAt } from "../geometry/vector.js";
import { sampleTimes, type Finding } from "../localize/finding.js";
import type { Localization } from "../localize/index.js";
import { hasPlace, type Result } from "../localize/result/result.js";
import type { Subject } from "../localize/subject.js";
import type { Backdrop } from "../model/backdrop.js";
import { isWithin } from "../model/sampler.js";
import type { SourceSpace } from "../model/sources.js";
import type { Volume } from "../model/volume.js";
import { mapAt } from "../signal/traces.js";
import type { Task } from "../task.js";
import { hemisphereSources } from "./hemispheres.js";
import { writePeakTable } from "./peak-table.js";
import { gridAround, mapOnGrid, mapOnPoints } from "./resample.js";

const ENDINGS = [".nii.gz", ".nii", ".gii", "-vl.stc", "-lh.stc", "-rh.stc", ".tsv", ".csv"] as const;
/** In metres: the voxel of a map for a study that has no MRI. */
const VOXEL = 0.002;
/** An STC runs this many seconds before and after the moment localised, in at most so many samples. */
const STC = { before: 0.1, after: 0.15, samples: 128 };

/** The format that a file's name asks for. Refuses one that cannot be written for this head. */
export function mapFormat(path: string, { model }: Subject, { cortex }: Backdrop): (typeof ENDINGS)[number] {
  const ending = ENDINGS.find((candidate) => path.toLowerCase().endsWith(candidate));
  const refuse = (cause: string, remedy: string): InputError => new InputError({ file: path, cause, remedy });
  if (!ending) throw refuse("The name says no format that a map can have.", `End it in one of ${ENDINGS.join(", ")}.`);
  if (ending === ".gii" && !cortex)
    throw new InputError({
      file: path,
      cause: "A GIfTI map lies on a cortex, and the study has none.",
      ...advise`Write a .nii.gz, or give it a cortex${by("cortex")}.`,
    });
  if (/h\.stc/.test(ending) && !model.sources.triangles)
    throw refuse("The sources are not a cortex, so they have no hemispheres.", "End the name in -vl.stc.");
  return ending;
}

function volumeOf(findings: readonly Finding[], sources: SourceSpace, mri?: Volume): Volume {
  const { size, toWorld } = mri ?? gridAround(sources, VOXEL);
  const voxels = size[0] * size[1] * size[2];
  const values = new Float32Array(voxels * findings.length);
  findings.forEach(({ map, peak }, frame) => {
    values.set(mapOnGrid(sources, map, { size, toWorld }), frame * voxels);
    // Interpolation flattens the top, and a viewer's maximum must be the peak that is reported.
    const [i, j, k] = applyAffine(invertAffine(toWorld), pointAt(sources.positions, peak.mapPeak)).map(Math.round);
    if (isWithin(size, i, j, k)) values[frame * voxels + i + size[0] * (j + size[1] * k)] = map[peak.mapPeak];
  });
  return { size, toWorld, frames: findings.length, values };
}

async function movieOf({ inverse, observation, map }: Finding, task: Task): Promise<Parameters<typeof writeStc>[0]> {
  const { traces, time, seizure } = observation;
  if (seizure) return { start: time, step: seizure.end - time, maps: [map] };
  // A whole number of steps before the moment localised, so that it is one of the samples.
  const after = sampleTimes(traces, time, time + STC.after, (STC.samples * STC.after) / (STC.before + STC.after));
  const step = after.length > 1 ? after[1] - after[0] : 1 / traces.rateHz;
  const count = Math.floor(Math.min(STC.before, time - traces.start) / step + 1e-6);
  const times = [...Array.from({ length: count }, (_, i) => time - (count - i) * step), ...after];
  return {
    start: times[0],
    step,
    maps: await inverse.maps(
      times.map((at) => [mapAt(traces, at)]),
      task,
    ),
  };
}

/** NIfTI and GIfTI hold a map for each finding, the table their peaks, and an STC the first finding over time. */
export async function encodeMap(
  path: string,
  { localization, result, backdrop }: { localization: Localization; result: Result; backdrop: Backdrop },
  task: Task,
): Promise<Uint8Array | string> {
  const { subject, findings } = localization;
  const { sources } = subject.model;
  const format = mapFormat(path, subject, backdrop);
  for (const { label, verdict } of /\.[ct]sv/.test(format) ? [] : result.findings.filter((one) => !hasPlace(one)))
    task.warn(`${path}: The verdict on "${label}" is ${verdict}, so its map shows no source that can be trusted.`);
  switch (format) {
    case ".nii":
    case ".nii.gz": {
      const { writeNifti } = await import("../formats/volumes/nifti-writer.js");
      const bytes = writeNifti(volumeOf(findings, sources, backdrop.mri));
      return format === ".nii" ? bytes : gzipSync(bytes, { level: 3, mtime: 0 });
    }
    case ".gii": {
      const vertices = backdrop.cortex?.vertices ?? sources.positions;
      return writeGiftiMaps(
        findings.map(({ map }, i) => ({
          name: `${result.findings[i].label} (${result.peak.valueUnit})`,
          values: mapOnPoints(sources, map, vertices),
        })),
      );
    }
    case ".tsv":
    case ".csv":
      return writePeakTable(result, format === ".csv" ? "," : "\t");
    default: {
      const side = format === "-lh.stc" ? "left" : "right";
      const chosen = format === "-vl.stc" ? undefined : hemisphereSources(sources, subject.atlas, side, path);
      return writeStc(await movieOf(findings[0], task), chosen);
    }
  }
}
