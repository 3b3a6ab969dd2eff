import { InputError } from "../core/errors.js";
import { inMm, placeInMm } from "../core/units.js";
import { builtInModel, doubtsOf, effectOf, readingAfter, readingsBefore } from "../testbed/opening-effects.js";
import { faultsOf, holeIn, seededOpenings, type Asked, type Hole } from "../testbed/openings.js";
import { printHeader, printRow } from "./support/jobs.js";

const SEED = 200;
const COUNT = 200;

const percent = (share: number): string => `${(100 * share).toFixed(2)} %`;

function refusalOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}

/** Cuts and solves seeded openings on the built-in head. It fails if one is refused, misshapen or implausible. */
export async function run(): Promise<void> {
  const whole = await builtInModel();
  const cut: { asked: Asked; hole: Hole }[] = [];
  for (const asked of seededOpenings(whole.head, SEED, COUNT)) {
    const hole = await holeIn(whole.head, asked).catch(refusalOf);
    if (typeof hole === "string") console.log(hole);
    else cut.push({ asked, hole });
  }
  console.log(`Cut ${cut.length} of ${COUNT} openings.`);

  const before = await readingsBefore(
    whole,
    cut.map(({ hole }) => hole),
  );
  printHeader(
    "",
    "Centre",
    "Diameter",
    "Least angle",
    "Change under it",
    "Far away",
    "Voltage left",
    "CPU s",
    "Verdict",
  );
  let sound = 0;
  for (const [k, { asked, hole }] of cut.entries()) {
    const start = process.cpuUsage();
    const after = await readingAfter(whole, asked, hole).catch(refusalOf);
    const { user, system } = process.cpuUsage(start);
    const effect = typeof after === "string" ? { near: NaN, far: NaN, voltage: NaN } : effectOf(before[k], after);
    const faults = [...faultsOf(hole), ...(typeof after === "string" ? [after] : doubtsOf(effect))];
    if (faults.length === 0) sound++;
    printRow(
      k + 1,
      placeInMm(asked.center),
      inMm(asked.diameter),
      `${hole.leastAngle.toFixed(0)}°`,
      ...[effect.near, effect.far, effect.voltage].map(percent),
      ((user + system) / 1e6).toFixed(1),
      faults.join("; ") || "sound",
    );
  }
  console.log(`\n${sound} of ${COUNT} openings were cut, and solved to a plausible leadfield.`);
  if (sound < COUNT) process.exitCode = 1;
}
