// What a whole-brain atlas of tracts costs in a real head, how much it changes, and that this settles with the budget.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compareLeadfields } from "../../core/compare/difference.js";
import { tissueVolume } from "../../core/head/measure.js";
import { quantile } from "../../core/math/statistics.js";
import type { Leadfield } from "../../core/model/leadfield.js";
import { quietTask } from "../../core/task.js";
import { sharedPath } from "../../testbed/machine.js";
import { caseModel } from "../../testbed/solve.js";
import { inScratchFolder, leadfieldJob, megabytes, printHeader, printRow, type Finished } from "../support/jobs.js";
import { changedCase } from "../support/studies.js";

const ATLAS = { file: sharedPath("data", "dti", "mni_hcp1065", "hcp1065.trx"), radius: 0.35, conductivity: 3 };
/** Of the atlas at that radius, in m³, as `headfield check` prints it. */
const FIBRE_VOLUME = 422e-6;

export async function atlasInHead(budgets = [6_000, 12_000, 24_000, 48_000]): Promise<void> {
  const { head, electrodes, sources } = await caseModel("spm-2562");
  const leadfield = ({ gain }: Finished): Leadfield => ({ electrodes, sources, gain: gain.values });
  const change = async (truth: Finished, assumed: Finished): Promise<string[]> => {
    const { error, shift = error.map(() => NaN) } = await compareLeadfields(
      leadfield(truth),
      leadfield(assumed),
      quietTask,
    );
    const spread = (values: Float64Array, factor: number): string =>
      [0.5, 0.95, 1].map((share) => (factor * quantile(values, share)).toFixed(1)).join(" / ");
    return [
      spread(error, 100),
      spread(shift, 1e3),
      `${((100 * shift.filter(Boolean).length) / shift.length).toFixed(0)}`,
    ];
  };
  await inScratchFolder(async (folder) => {
    const path = await changedCase(folder, "spm-2562", {});
    const study = JSON.parse(readFileSync(path, "utf8")) as { head: { tissues: Record<string, number> } };
    const plain = await leadfieldJob(path);
    const cost = ({ stats, wallSeconds }: Finished): (string | number)[] => [
      stats.unknowns - plain.stats.unknowns,
      `${stats.solver}, ${stats.iterations ?? "–"}`,
      wallSeconds.toFixed(1),
      megabytes(stats.peakBytes),
    ];
    const measures = ["difference (%)", "shift (mm)", "peaks moved (%)"];
    console.log(
      "\nThe atlas in spm-2562. Median / 95th percentile / greatest, without the wires and with half the budget.",
    );
    printHeader(
      "budget",
      "wire unknowns",
      "solver, iterations",
      "s",
      "peak MB",
      ...measures,
      ...measures.map((name) => `half: ${name}`),
    );
    printRow("none", ...cost(plain));
    let half: Finished | undefined;
    for (const budget of budgets) {
      const withWires = join(folder, "spm-2562-0", "atlas.json");
      writeFileSync(withWires, JSON.stringify({ ...study, head: { ...study.head, fibers: { ...ATLAS, budget } } }));
      const job = await leadfieldJob(withWires);
      printRow(budget, ...cost(job), ...(await change(job, plain)), ...(half ? await change(job, half) : []));
      half = job;
    }
    if (!half) return;
    // The wires' excess conductance, spread evenly over the brain and over the three directions.
    const { brain } = study.head.tissues;
    const index = head.tissues.findIndex(({ name }) => name === "brain");
    const raised = brain + ((ATLAS.conductivity - brain) * FIBRE_VOLUME) / (3 * tissueVolume(head, index));
    const tissues = { ...study.head.tissues, brain: raised };
    const isotropic = join(folder, "spm-2562-0", "isotropic.json");
    writeFileSync(isotropic, JSON.stringify({ ...study, head: { ...study.head, tissues } }));
    const even = await leadfieldJob(isotropic);
    console.log(`\nAn isotropic brain of ${raised.toFixed(2)} S/m, which is the mean that the wires give it.`);
    printHeader("model", "against", ...measures);
    printRow("isotropic", "no wires", ...(await change(even, plain)));
    printRow("wires", "isotropic", ...(await change(half, even)));
  });
}
