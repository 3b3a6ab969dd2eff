// Brings studies and leadfields from files to one list of sources, and names every row, before anything is solved.
import { attempt, InputError, refusal, type Problem } from "../errors.js";
import type { ImportedLeadfield } from "../formats/leadfields/imported.js";
import { transformPoints, turnVectors, type Affine } from "../geometry/affine.js";
import { pickPoints } from "../geometry/bounds.js";
import type { Model } from "../model/model.js";
import type { SourceSpace } from "../model/sources.js";
import type { Task } from "../task.js";
import { inMm } from "../units.js";
import { counted, withCommas } from "../words.js";
import { electrodeGap, isInAnotherFrame, type Named } from "./electrodes.js";
import { differentSources, frameChange, sameSources, sourceOrder, withSources } from "./sources.js";

/** A study that is yet to be solved, or a leadfield from a file. */
export type Contender = { readonly label: string } & (
  | { readonly model: Model; readonly imported?: undefined }
  | { readonly model?: undefined; readonly imported: ImportedLeadfield }
);

export type Aligned = Contender & Named;
/** One that knows where its sources are. */
type Placed = Aligned & { readonly sources: SourceSpace };

const namesOf = ({ model, imported }: Contender): readonly string[] | undefined =>
  model?.electrodes.map(({ name }) => name) ?? imported?.names;

const countOf = ({ model, imported }: Contender): number =>
  model ? model.sources.tissues.length : imported.gain.length / imported.electrodeCount / 3;

function placed(contender: Aligned): Placed | undefined {
  const positions = contender.imported?.sourcePositions;
  const sources = contender.model?.sources ?? (positions && { positions });
  return sources && { ...contender, sources };
}

/** A bare array takes the order of the first contender that has names. */
function rowNames(contender: Contender, contenders: readonly Contender[], task: Task): readonly string[] {
  const { label, imported } = contender;
  const own = namesOf(contender);
  if (own || !imported) return own ?? [];
  const lender = contenders.find(namesOf) ?? contenders[0];
  const names =
    namesOf(lender) ?? Array.from({ length: lender.imported?.electrodeCount ?? 0 }, (_, row) => `row ${row + 1}`);
  if (names.length !== imported.electrodeCount)
    throw new InputError({
      file: label,
      cause:
        `It has ${counted(imported.electrodeCount, "row")} without names, and ${lender.label} has ` +
        `${counted(names.length, "electrode")}.`,
      remedy: "An array without names needs a row for each electrode, in the same order.",
    });
  if (lender !== contender)
    task.note(`${label}: It has no names, so its rows are taken in the order of ${lender.label}.`);
  return names;
}

function withElectrodes(contender: Contender, contenders: readonly Contender[], task: Task): Aligned {
  const { model, imported } = contender;
  const electrodePositions = model
    ? Float64Array.from(model.electrodes.flatMap(({ position }) => position))
    : imported.electrodePositions;
  return { ...contender, names: rowNames(contender, contenders, task), electrodePositions };
}

/** The motion from a file's frame to the common one. Sources that moved without their electrodes are other sources. */
function motionTo(common: Placed, file: Placed): Affine | undefined {
  const motion = frameChange(file.sources.positions, common.sources.positions);
  return motion && electrodeGap(common, file) < electrodeGap(common, file, motion) ? undefined : motion;
}

function reordered(leadfield: ImportedLeadfield, order: readonly number[]): ImportedLeadfield {
  const length = 3 * order.length;
  const gain = new Float64Array(leadfield.gain.length);
  for (let at = 0; at < gain.length; at += length) gain.set(pickPoints(leadfield.gain.subarray(at), order), at);
  return { ...leadfield, gain };
}

/** A file's leadfield at the common sources, which it must have, in any order or any frame. */
function fileAt(common: Placed, file: Placed, leadfield: ImportedLeadfield, task: Task): Aligned {
  const { label, names, electrodePositions } = file;
  const [given, wanted] = [file.sources.positions, common.sources.positions];
  const order = sourceOrder(given, wanted);
  if (order) {
    task.note(`${label}: Its sources are those of ${common.label} in another order, and are matched by position.`);
    return { label, names, electrodePositions, imported: reordered(leadfield, order) };
  }
  const motion = motionTo(common, file);
  if (!motion)
    throw new InputError({
      file: label,
      cause: differentSources(given, wanted, common.label),
      remedy: "Compute both at the same sources. With --recompute, studies are solved at those of the first file.",
    });
  task.warn(
    `${label}: Its sources are those of ${common.label} after a rigid motion. ` +
      `That is taken for a change of frame (its own: ${leadfield.frame}), and undone.`,
  );
  return {
    label,
    names,
    electrodePositions: electrodePositions && transformPoints(motion, electrodePositions),
    imported: { ...leadfield, gain: turnVectors(motion, leadfield.gain) },
  };
}

function studyAt(common: Placed, study: Placed, model: Model, recompute: boolean, task: Task): Aligned {
  const { label, names, electrodePositions } = study;
  const [given, wanted] = [study.sources.positions, common.sources.positions];
  if (!sourceOrder(given, wanted)) {
    if (!recompute)
      throw new InputError({
        file: label,
        cause: differentSources(given, wanted, common.label),
        remedy: `Add --recompute to solve it at the sources of ${common.label}.`,
      });
    if (isInAnotherFrame(common, study))
      throw new InputError({
        file: label,
        cause:
          `It is in another frame than ${common.label}: their electrodes are ${inMm(electrodeGap(common, study))} ` +
          "apart, and a rigid motion would bring them together. Those sources would lie elsewhere in its head.",
        remedy: "Bring both to one frame, or compute both at the same sources.",
      });
  }
  task.note(`${label}: It is solved at the sources of ${common.label}.`);
  const file = `${common.label} in the head of ${label}`;
  const problems: Problem[] = [];
  const moved = attempt(problems, () => withSources(model, common.sources, file, task));
  if (moved) return { label, names, electrodePositions, model: moved };
  // As when this head has a cavity where the other has sources.
  const remedy = common.model
    ? `Name ${label} first, so that its sources are used.`
    : "Compute both at the same sources.";
  throw refusal(problems.map((problem) => ({ ...problem, remedy })));
}

/** A bare array has the sources of `owner`, the first contender with positions, and cannot be brought to others. */
function checkBare(bare: Aligned, owner: Aligned, isRecomputed: boolean): void {
  if (countOf(bare) !== countOf(owner))
    throw new InputError({
      file: bare.label,
      cause:
        `It has the columns of ${counted(countOf(bare), "source")}, without positions, and ${owner.label} has ` +
        `${withCommas(countOf(owner))}.`,
      remedy: "An array without positions needs three columns for each source, in the same order.",
    });
  if (isRecomputed)
    throw new InputError({
      file: bare.label,
      cause: `It has no positions, so its sources are taken for those of ${owner.label}, which --recompute replaces.`,
      remedy: "Compare it in a run of its own.",
    });
}

/** A file cannot be recomputed, so on request the studies give way to the first file's sources. */
function commonOwner(all: readonly Placed[], recompute: boolean): Placed | undefined {
  const [first, file] = [all.at(0), all.find(({ imported }) => imported)];
  if (!recompute || !first || !file) return first;
  return (sourceOrder(file.sources.positions, first.sources.positions) ?? motionTo(first, file)) ? first : file;
}

export function alignContenders(
  contenders: readonly Contender[],
  recompute: boolean,
  task: Task,
): { aligned: Aligned[]; sources?: SourceSpace } {
  const named = contenders.map((contender) => withElectrodes(contender, contenders, task));
  const all = named.flatMap((contender) => placed(contender) ?? []);
  const common = commonOwner(all, recompute);
  const aligned = named.map((contender): Aligned => {
    const own = placed(contender);
    if (!own) checkBare(contender, all.at(0) ?? named[0], common !== all.at(0));
    if (!own || !common || sameSources(own.sources.positions, common.sources.positions)) return contender;
    return own.model ? studyAt(common, own, own.model, recompute, task) : fileAt(common, own, own.imported, task);
  });
  return { aligned, sources: common?.sources };
}
