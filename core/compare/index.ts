// Studies and leadfields against the first of them.
import type { Model } from "../model/model.js";
import type { SourceSpace } from "../model/sources.js";
import type { Task } from "../task.js";
import { alignContenders, type Contender } from "./align.js";
import { depthsOf, type Depths } from "./depth.js";
import { compareGains, type Difference, type NamedGain } from "./difference.js";
import { commonElectrodes } from "./electrodes.js";

export type { Contender };

export interface Pair extends Difference {
  readonly label: string;
}

export interface Comparison {
  readonly reference: string;
  /** Bare arrays have no positions. */
  readonly sources?: SourceSpace;
  readonly depths?: Depths;
  readonly pairs: readonly Pair[];
}

/** Gives the gain of each study, in order. `index` is its place among the contenders. */
export type SolveAll = (studies: readonly { model: Model; index: number }[], task: Task) => Promise<Float64Array[]>;

/** All that can be refused is refused before `solve` is called. */
export async function compareAll(
  contenders: readonly Contender[],
  { recompute = false, mostShifts }: { recompute?: boolean; mostShifts?: number },
  solve: SolveAll,
  task: Task,
): Promise<Comparison> {
  const { aligned, sources } = alignContenders(contenders, recompute, task);
  const [reference, ...others] = aligned;
  const rows = others.map((other) => commonElectrodes(reference, other, task));

  const studies = aligned.flatMap(({ model }, index) => (model ? [{ model, index }] : []));
  const solved = await solve(studies, task);
  const gains = aligned.map(({ label, names, imported }, index): NamedGain => {
    return { label, names, gain: imported?.gain ?? solved[studies.findIndex((study) => study.index === index)] };
  });
  const positions = sources?.positions;
  const pairs: Pair[] = [];
  for (const [k, other] of gains.slice(1).entries())
    pairs.push({
      label: other.label,
      ...(await compareGains(gains[0], other, { rows: rows[k], positions, mostShifts }, task)),
    });
  const electrodes = aligned.find(({ electrodePositions }) => electrodePositions)?.electrodePositions;
  const depths = positions && depthsOf(positions, studies.at(0)?.model.head, electrodes);
  return { reference: reference.label, sources, depths, pairs };
}
