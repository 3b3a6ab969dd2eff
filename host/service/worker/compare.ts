// Two models of one head, on the first one's sources.
import { compareLeadfields } from "../../../core/compare/difference.js";
import { sameSources, withSources } from "../../../core/compare/sources.js";
import { MEASURES, summaryInWords } from "../../../core/compare/summary.js";
import type { Leadfield } from "../../../core/forward/leadfield.js";
import { pointAt } from "../../../core/geometry/vector.js";
import type { Task } from "../../../core/task.js";
import { forward } from "../../forward.js";
import type { Handlers } from "../calls.js";
import type { ComparisonView } from "../views.js";
import { runFor } from "./memo.js";
import { leadfieldOf, mapView, subjectOf } from "./stages.js";

/** For each source, the root mean square of its gain over the electrodes, in V/(A·m). */
function strengths({ electrodes, sources, gain }: Leadfield): Float64Array {
  const count = sources.positions.length / 3;
  const squares = new Float64Array(count);
  for (let at = 0; at < gain.length / 3; at++) squares[at % count] += Math.hypot(...pointAt(gain, at)) ** 2;
  return squares.map((sum) => Math.sqrt(sum / electrodes.length));
}

export const calls: Handlers<"compare", Task> = {
  async compare({ study, other }, task) {
    const run = runFor(task);
    const { model } = await subjectOf(study, run);
    let copy = (await subjectOf(other, run)).model;
    if (!sameSources(model.sources.positions, copy.sources.positions)) {
      task.note("The copy has other sources of its own, so it is solved on this study's.");
      copy = withSources(copy, model.sources, "This study's sources", task);
    }
    const first = (await leadfieldOf(study, run)).leadfield;
    const second = (await forward(copy, other.forward ?? {}, task)).leadfield;
    const difference = await compareLeadfields(first, second, task);
    const measures: ComparisonView["measures"][number][] = [];
    for (const measure of MEASURES) {
      const values = difference[measure.key];
      if (values)
        measures.push({
          measure,
          summary: summaryInWords(measure, difference),
          map: await mapView(study, model, values, run),
        });
    }
    return {
      strengths: [
        await mapView(study, model, strengths(first), run),
        await mapView(study, model, strengths(second), run),
      ],
      measures,
    };
  },
};
