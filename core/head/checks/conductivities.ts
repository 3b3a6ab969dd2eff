import { advise, by } from "../../advice.js";
import type { Problem } from "../../errors.js";
import { principalValues, type Conductivity } from "../../model/conductivity.js";
import { warnWith, type Task } from "../../task.js";
import { listed } from "../../words.js";
import { roleOfName } from "../roles.js";

/** In S/m: from the best insulating plastics to past silver, and from dry bone to past CSF. */
const POSSIBLE = [1e-12, 1e8];
const USUAL = [1e-4, 10];
/** A tensor typed with a few digits is symmetric only to within its rounding. */
const ASYMMETRY = 1e-4;

/** Such as "skull_air" or "frontal bone sinus". */
const CAVITY = /air|sinus|cavity/i;

const shown = (values: readonly number[]): string => `${listed(values.map((v) => `${Number(v.toPrecision(4))}`))} S/m`;

function fault(conductivity: Conductivity): [cause: string, remedy: string] | undefined {
  if (conductivity.kind === "tensor") {
    const { tensor } = conductivity;
    const size = Math.max(...tensor.flat().map(Math.abs));
    if (!Number.isFinite(size)) return ["has a tensor that is not finite", "Give nine numbers in S/m."];
    if (tensor.some((row, i) => row.some((value, j) => Math.abs(value - tensor[j][i]) > ASYMMETRY * size)))
      return ["has a conductivity tensor that is not symmetric", "Make entry (i, j) equal to entry (j, i)."];
  }
  const values = principalValues(conductivity);
  if (values.every((value) => value >= POSSIBLE[0] && value <= POSSIBLE[1])) return undefined;
  if (conductivity.kind === "tensor" && values[0] < POSSIBLE[0])
    return [
      `has a conductivity tensor that is not positive definite: its eigenvalues are ${shown(values)}`,
      "Check the order and the signs of its entries.",
    ];
  return [
    `has an impossible conductivity of ${shown(values)}`,
    "Give a positive number in S/m (brain is about 0.33, skull about 0.01), or a plain 0 for enclosed air.",
  ];
}

export function checkConductivities(tissues: [string, Conductivity][], file: string, task: Task): Problem[] {
  const problems: Problem[] = [];
  const means = new Map<string, number>();
  for (const [name, conductivity] of tissues) {
    const found = fault(conductivity);
    if (found) problems.push({ file, cause: `The tissue "${name}" ${found[0]}.`, remedy: found[1] });
    if (found || conductivity.kind === "insulator") continue;
    const values = principalValues(conductivity);
    const mean = values.reduce((product, value) => product * value ** (1 / values.length), 1);
    means.set(name, mean);
    if (mean < USUAL[0] || mean > USUAL[1])
      warnWith(
        task,
        `The tissue "${name}" has a conductivity of ${shown(values)}, unlike any living tissue.`,
        advise`Check that it is in S/m${by("head.tissues")}: brain is about 0.33, CSF 1.79 and skull 0.01.`,
      );
  }
  const [skull, brain] = ["skull", "brain"].map((role) => [...means].find(([name]) => roleOfName(name) === role));
  if (skull && brain && skull[1] > brain[1])
    warnWith(
      task,
      `"${skull[0]}" conducts better than "${brain[0]}" (${shown([skull[1], brain[1]])}).`,
      advise`Check that these are conductivities, not resistivities, and that they are not swapped${by("head.tissues")}.`,
    );
  return problems;
}

const GIVE_CONDUCTIVITY = advise`Give it a value above 0${by("head.tissues")}: brain is about 0.33 S/m, CSF 1.79 and skull 0.01.`;

export function insulatingTissue(name: string, file: string): Problem {
  return { file, cause: `The tissue "${name}" has a conductivity of 0, which is only for air.`, ...GIVE_CONDUCTIVITY };
}

/**
 * Where an insulator's name says that it is living tissue, that is the likely cause of any `disconnection`, and takes its
 * place. Without one it is only warned of, since a test object may be hollow.
 */
export function checkInsulators(
  insulators: readonly string[],
  disconnection: Problem[],
  file: string,
  task: Task,
): Problem[] {
  const living = insulators.filter((name) => roleOfName(name) && !CAVITY.test(name));
  const problems = living.map((name) => insulatingTissue(name, file));
  if (disconnection.length > 0) return living.length > 0 ? problems : disconnection;
  for (const { cause } of problems) warnWith(task, cause, GIVE_CONDUCTIVITY);
  return [];
}
