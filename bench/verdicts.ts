// How often each kind of event is given a place, on the real EEG of healthy people.
import { localize } from "../core/localize/index.js";
import { observe } from "../core/localize/observe/index.js";
import { describeResult } from "../core/localize/result/describe.js";
import { hasPlace, type Result, type Verdict } from "../core/localize/result/result.js";
import type { Subject } from "../core/localize/subject.js";
import { seededRandom } from "../core/math/sampling.js";
import type { Leadfield, Solve } from "../core/model/leadfield.js";
import { loadSubject } from "../core/study/load/subject.js";
import { templateStudy } from "../core/study/read.js";
import { quietTask } from "../core/task.js";
import { nodeFiles } from "../host/files.js";
import { forward } from "../host/forward.js";
import { TEMPLATE_FOLDER } from "../host/template.js";
import { printHeader, printRow } from "./support/jobs.js";
import { KINDS, type Case } from "./verdicts/cases.js";
import { corticalPatches, spheres } from "./verdicts/foci.js";
import { HALVES, readPeople } from "./verdicts/people.js";

const CASES = Number(process.env.HEADFIELD_BENCH_CASES ?? 100);
const VERDICTS: readonly Verdict[] = ["localized", "uncertain", "multiple", "artefact", "none"];
/** In metres from the midline: a source this far out has a side that a result can get wrong. */
const LATERAL = 0.015;

/** Analyses a case on the built-in head, which is solved once for each cap and each skull. */
function analyser(): (one: Case, uncertainty: boolean) => Promise<Result> {
  const heads = new Map<string, { subject: Subject; solve: Solve }>();
  return async ({ recording, analysis: target }, uncertainty) => {
    const names = recording.channels.flatMap(({ name, kind }) => (kind === "eeg" ? name : []));
    const cap = names.sort().join();
    let head = heads.get(cap);
    if (!head) {
      const study = await templateStudy(nodeFiles, TEMPLATE_FOLDER);
      const subject = await loadSubject(study, { recording }, nodeFiles, quietTask);
      const solved: Promise<{ leadfield: Leadfield }>[] = [];
      const solve: Solve = async (model) =>
        (await (solved[Number(model === subject.model)] ??= forward(model, {}, quietTask))).leadfield;
      heads.set(cap, (head = { subject, solve }));
    }
    const analysis = { ...target, uncertainty };
    const observed = await observe({ recording }, head.subject.model.electrodes, analysis, quietTask);
    const localization = await localize(head.subject, observed, analysis, head.solve, quietTask);
    return describeResult(localization, { version: "", inputs: [], warnings: [] });
  };
}

/** HEADFIELD_BENCH_ONLY picks kinds by a regular expression. HEADFIELD_BENCH_HALF=development picks the other people. */
export async function run(): Promise<void> {
  const half = process.env.HEADFIELD_BENCH_HALF === "development" ? "development" : "report";
  const people = await readPeople(HALVES[half]);
  const caps = [...new Set(people.map(({ names }) => names.length))];
  const heads = [spheres, await corticalPatches(people.flatMap(({ names }) => (names.length > caps[0] ? names : [])))];
  const analyse = analyser();
  const only = new RegExp(process.env.HEADFIELD_BENCH_ONLY ?? "");
  printHeader("events", "channels", "cases", "given a place", ...VERDICTS, "wrong side", "channels called miswired");
  for (const [k, [kind, make]] of Object.entries(KINDS).entries()) {
    for (const channels of only.test(kind) ? caps : []) {
      const random = seededRandom(1e4 * Object.keys(HALVES).indexOf(half) + 100 * k + channels);
      const wearers = people.filter(({ names }) => names.length === channels);
      const able = wearers.filter((person) => make(person, spheres, random));
      const outcomes: { result: Result; isWrongSide: boolean }[] = [];
      for (let i = 0; able.length > 0 && i < CASES; i++) {
        const one = make(able[i % able.length], heads[Math.floor(i / able.length) % heads.length], random);
        if (!one) continue;
        // Resampling is slow, and can only take a place away.
        const result = await analyse(one, kind === "true spikes");
        const [x] = one.position ?? [0];
        outcomes.push({
          result,
          isWrongSide: Math.abs(x) > LATERAL && result.peak.side === (x < 0 ? "right" : "left"),
        });
      }
      if (outcomes.length === 0) continue;
      const count = (isSo: (result: Result) => boolean): number => outcomes.filter(({ result }) => isSo(result)).length;
      // A true source must lead the result. Any other kind fails if any of its findings has a place.
      const placed = count((result) => (kind.startsWith("true") ? hasPlace(result) : result.findings.some(hasPlace)));
      printRow(
        kind,
        channels,
        outcomes.length,
        `${((100 * placed) / outcomes.length).toFixed(1)} %`,
        ...VERDICTS.map((verdict) => count((result) => result.verdict === verdict)),
        outcomes.filter(({ isWrongSide }) => isWrongSide).length,
        count(({ channels: { leftOut } }) => leftOut.some(({ reason }) => /swapped|distant/.test(reason))),
      );
    }
  }
}
