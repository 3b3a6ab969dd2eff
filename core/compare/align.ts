// Brings studies and leadfields from files to one list of sources, and names every row, before anything is solved.
import { InputError } from "../errors.js";
import { turnVectors } from "../formats/leadfields/frames.js";
import type { ImportedLeadfield } from "../formats/leadfields/imported.js";
import { transformPoints } from "../geometry/affine.js";
import type { Model, SourceSpace } from "../head/model.js";
import { counted, withCommas } from "../words.js";
import { pickValues } from "../inverse/gain.js";
import type { Task } from "../task.js";
import type { Named } from "./electrodes.js";
import { differentSources, frameChange, sameSources, sourceOrder, withSources } from "./sources.js";

/** A study that is yet to be solved, or a leadfield from a file. */
export type Contender = { readonly label: string } & (
  | { readonly model: Model; readonly imported?: undefined }
  | { readonly model?: undefined; readonly imported: ImportedLeadfield }
);

export type Aligned = Contender & Named & { readonly electrodePositions?: Float64Array };

interface Owned {
  readonly label: string;
  readonly sources: SourceSpace;
}

function sourcesOf({ label, model, imported }: Contender): Owned[] {
  const sources = model?.sources ?? (imported?.sourcePositions && { positions: imported.sourcePositions });
  return sources ? [{ label, sources }] : [];
}

function namesOf({ model, imported }: Contender): readonly string[] | undefined {
  return model?.electrodes.map(({ name }) => name) ?? imported?.names;
}

function countOf({ model, imported }: Contender): number {
  return model ? model.sources.tissues.length : imported.gain.length / imported.electrodeCount / 3;
}

function reordered(leadfield: ImportedLeadfield, order: readonly number[]): ImportedLeadfield {
  const length = 3 * order.length;
  const gain = new Float64Array(leadfield.gain.length);
  for (let at = 0; at < gain.length; at += length) gain.set(pickValues(leadfield.gain.subarray(at), order, 3), at);
  return { ...leadfield, gain };
}

/** A file's leadfield at these sources, if it has them in any order or any frame. */
function carriedTo(
  { label, sources }: Owned,
  leadfield: ImportedLeadfield,
  file: string,
  task: Task,
): ImportedLeadfield | undefined {
  const { sourcePositions: given, electrodePositions, gain, frame } = leadfield;
  if (!given || sameSources(given, sources.positions)) return leadfield;
  const order = sourceOrder(given, sources.positions);
  if (order) {
    task.note(`${file}: Its sources are those of ${label} in another order, and are matched by position.`);
    return reordered(leadfield, order);
  }
  const motion = frameChange(given, sources.positions);
  if (!motion) return undefined;
  task.warn(
    `${file}: Its sources are those of ${label} after a rigid motion. That is taken for a change of frame (its own: ${frame}), and undone.`,
  );
  return {
    ...leadfield,
    gain: turnVectors(motion, gain),
    electrodePositions: electrodePositions && transformPoints(motion, electrodePositions),
  };
}

function atSources(common: Owned, contender: Contender, recompute: boolean, task: Task): Contender {
  const { label, model, imported } = contender;
  const { positions } = common.sources;
  const refusal = (given: Float64Array, remedy: string): InputError =>
    new InputError({ file: label, cause: differentSources(given, positions, common.label), remedy });
  if (imported) {
    const carried = carriedTo(common, imported, label, task);
    if (carried) return { label, imported: carried };
    const remedy =
      "Compute both at the same sources. With --recompute, studies are solved at the sources of the first file.";
    throw refusal(imported.sourcePositions ?? positions, remedy);
  }
  if (sameSources(model.sources.positions, positions)) return contender;
  if (!recompute && !sourceOrder(model.sources.positions, positions))
    throw refusal(model.sources.positions, `Add --recompute to solve it at the sources of ${common.label}.`);
  task.note(`${label}: It is solved at the sources of ${common.label}.`);
  return { label, model: withSources(model, common.sources, `${common.label} in the head of ${label}`, task) };
}

/** The first contender's sources. A file cannot be recomputed, so on request the studies give way to its sources. */
function commonSources(contenders: readonly Contender[], recompute: boolean): Owned | undefined {
  const [first] = contenders.flatMap(sourcesOf);
  const [file] = contenders.filter(({ imported }) => imported).flatMap(sourcesOf);
  if (!recompute || !file) return first;
  const [given, wanted] = [file.sources.positions, first.sources.positions];
  return (sourceOrder(given, wanted) ?? frameChange(given, wanted)) ? first : file;
}

/** A bare array takes the order of the first contender that has names. */
function rowNames(contender: Contender, contenders: readonly Contender[], task: Task): readonly string[] {
  const { label, imported } = contender;
  const lender = contenders.find(namesOf) ?? contenders[0];
  const own = namesOf(contender);
  if (own || !imported) return own ?? [];
  const names =
    namesOf(lender) ?? Array.from({ length: lender.imported?.electrodeCount ?? 0 }, (_, row) => `row ${row + 1}`);
  if (names.length !== imported.electrodeCount)
    throw new InputError({
      file: label,
      cause: `It has ${counted(imported.electrodeCount, "row")} without names, and ${lender.label} has ${counted(names.length, "electrode")}.`,
      remedy: "An array without names needs a row for each electrode, in the same order.",
    });
  if (lender !== contender)
    task.note(`${label}: It has no names, so its rows are taken in the order of ${lender.label}.`);
  return names;
}

export function alignContenders(
  contenders: readonly Contender[],
  recompute: boolean,
  task: Task,
): { aligned: Aligned[]; sources?: SourceSpace } {
  const common = commonSources(contenders, recompute);
  const [owner, count] = common
    ? [common.label, common.sources.positions.length / 3]
    : [contenders[0].label, countOf(contenders[0])];
  const aligned = contenders.map((given): Aligned => {
    const names = rowNames(given, contenders, task);
    const contender = common ? atSources(common, given, recompute, task) : given;
    const { label, model, imported } = contender;
    if (countOf(contender) !== count)
      throw new InputError({
        file: label,
        cause: `It has the columns of ${counted(countOf(contender), "source")}, without positions, and ${owner} has ${withCommas(count)}.`,
        remedy: "An array without positions needs three columns for each source, in the same order.",
      });
    const electrodePositions = model
      ? Float64Array.from(model.electrodes.flatMap(({ position }) => position))
      : imported.electrodePositions;
    return { ...contender, names, electrodePositions };
  });
  return { aligned, sources: common?.sources };
}
