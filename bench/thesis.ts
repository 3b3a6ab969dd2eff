// The studies of chapters 2 and 3 of Pillain's thesis, for every formulation. It rewrites their figures in docs/.
import { mkdirSync, writeFileSync } from "node:fs";
import { linePlot, type Axis, type Plot, type Series } from "../core/drawing/plot.js";
import { FORMULATION_NAMES } from "../core/forward/options.js";
import { DEFAULT_SNR } from "../core/inverse/index.js";
import { median } from "../core/math/statistics.js";
import { packagePath } from "../host/package.js";
import { spiralPoints } from "../testbed/heads.js";
import { relativeErrors } from "../testbed/relative-errors.js";
import { printHeader, printRow } from "./support/jobs.js";
import { localizationErrors, PRINTED, ZONES } from "./thesis/localization.js";
import { BRAIN_RADIUS, thesisSpheres } from "./thesis/spheres.js";

const ECCENTRICITIES = [0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.97];
const SKULL_RATIOS = [1, 5, 15, 30, 80, 300, 1000];
const SOURCES_EACH = 20;
/** The thesis does not give its regularisation, so ours is shown beside a much weaker one. */
const SNRS = [DEFAULT_SNR, 100];

function saveFigure(name: string, plot: Plot): void {
  mkdirSync(packagePath("docs", "figures"), { recursive: true });
  writeFileSync(packagePath("docs", "figures", `${name}.svg`), linePlot(plot));
}

/** For each formulation, the median error in per cent at each eccentricity. */
async function medianErrors(ratio: number, eccentricities: readonly number[]): Promise<number[][]> {
  const sources = Float64Array.from(
    eccentricities.flatMap((share) => [...spiralPoints(SOURCES_EACH, share * BRAIN_RADIUS)]),
  );
  const { exact, solve } = thesisSpheres(ratio, sources);
  const rows = [];
  for (const formulation of FORMULATION_NAMES) {
    const errors = relativeErrors((await solve(formulation)).gain, exact, sources.length / 3);
    rows.push(eccentricities.map((_, k) => 100 * median(errors.subarray(k * SOURCES_EACH, (k + 1) * SOURCES_EACH))));
  }
  return rows;
}

function reportErrors(
  name: string,
  title: string,
  x: Axis,
  places: readonly number[],
  rows: readonly number[][],
): void {
  printHeader(`median error in %, by ${x.label}`, ...places.map(String));
  rows.forEach((row, f) => printRow(FORMULATION_NAMES[f], ...row.map((error) => Number(error.toPrecision(3)))));
  const series = rows.map((row, f): Series => ({
    name: FORMULATION_NAMES[f],
    points: row.map((error, k) => [places[k], error]),
  }));
  saveFigure(name, { title, x, y: { label: "median relative error (%)", log: true }, series });
}

async function reportLocalization(): Promise<void> {
  const results = await localizationErrors(SNRS);
  printHeader("mean localisation error / brain's radius", "from", ...ZONES.map(({ name }) => name));
  const series: Series[] = [];
  for (const [name, rows] of results) {
    const printed = PRINTED[name];
    if (printed) printRow(name, "Table 3.2", ...printed.map((error) => error.toFixed(4)));
    rows.forEach((row, k) => printRow(name, `ours, SNR ${SNRS[k]}`, ...row.map((error) => error.toFixed(4))));
    const colour = FORMULATION_NAMES.indexOf(name);
    const points = (row: number[]): Series["points"] => row.slice(0, -1).map((error, zone) => [zone, error]);
    series.push({ name, colour, points: points(rows[0]) });
    if (printed) series.push({ name: "the same, as printed", colour, dashed: true, points: points(printed) });
  }
  const zones = ZONES.slice(0, -1);
  saveFigure("thesis-localization", {
    title: `Localisation by sLORETA (SNR ${SNRS[0]}), and Table 3.2`,
    x: { label: "sources", ticks: zones.map((_, k) => k), names: zones.map(({ name }) => name) },
    y: { label: "mean error / brain's radius" },
    series,
  });
}

export async function run(): Promise<void> {
  const depth = { label: "source's radius / brain's radius" };
  reportErrors(
    "thesis-depth",
    "Error against depth (skull 1/15)",
    depth,
    ECCENTRICITIES,
    await medianErrors(15, ECCENTRICITIES),
  );
  const byRatio: number[][][] = [];
  for (const ratio of SKULL_RATIOS) byRatio.push(await medianErrors(ratio, [0.8]));
  reportErrors(
    "thesis-skull-ratio",
    "Error against the skull's resistance (sources at 0.8)",
    { label: "brain's conductivity / skull's", log: true, ticks: SKULL_RATIOS },
    SKULL_RATIOS,
    FORMULATION_NAMES.map((_, f) => byRatio.map((rows) => rows[f][0])),
  );
  await reportLocalization();
}
