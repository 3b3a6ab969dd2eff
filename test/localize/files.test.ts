import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { distance, pointAt, scale } from "../../core/geometry/vector.js";
import { milestones } from "../../core/localize/result/result.js";
import { placeOrFaint } from "../../core/report/words.js";
import { localizeFiles } from "../../host/localize.js";
import { headfield, listeningTask } from "../support/run.js";
import { cortex, focus, LABEL, localizedPatient } from "./patient.js";

const { folder, study, recording, result, inFolder, text } = await localizedPatient();

test("the result says where the focus is, how sure that is, and what it came from", () => {
  expect(JSON.parse(text("result.json"))).toEqual(JSON.parse(JSON.stringify(result)));
  expect(result).toMatchObject({ units: "mm", events: 12, peak: { side: "left", valueUnit: "standardised score" } });
  expect(result.peak.place).toMatch(/^left half/);
  expect(distance(result.peak.position, scale(pointAt(cortex.vertices, result.peak.source!), 1e3))).toBeLessThan(1e-3);
  const { radius, crossChecks, places } = result.findings[0].uncertainty!;
  expect(distance(result.peak.position, scale(focus, 1e3))).toBeLessThan(Math.min(radius, 8));
  expect(radius).toBeLessThan(20);
  expect(places[0]).toEqual({ place: "left half", share: 1 });
  expect(crossChecks.map(({ method, valueUnit }) => `${method}: ${valueUnit}`)).toEqual([
    "eloreta: A·m",
    "mne: A·m",
    "dipole: goodness of fit",
  ]);
  expect(result.inputs.map(({ sha256 }) => sha256)).toContain(
    createHash("sha256").update(readFileSync(recording)).digest("hex"),
  );
});

test("a head that is stated to be exact gets a smaller region, and is solved once", async () => {
  const task = { ...listeningTask(), progress: (stage: string) => expect(stage).not.toMatch(/another skull/) };
  const analysis = { recording, events: [LABEL], skullFactor: 1, electrodeErrorMm: 0 };
  const exact = await localizeFiles({ study, analysis }, task);
  expect(exact.findings[0].uncertainty!.radius).toBeLessThan(result.findings[0].uncertainty!.radius);
  // This study's electrodes lie at the standard places, and so count as a template's.
  expect([result, exact].map(({ settings }) => [settings.skullFactor, settings.electrodeErrorMm])).toEqual([
    [2, 5],
    [undefined, 0],
  ]);
});

test("labels whose left and right are exchanged are refused", async () => {
  const labels = { file: "lobes.nii", names: { 1: "Right-Half", 2: "Left-Half" } };
  writeFileSync(inFolder("exchanged.json"), JSON.stringify({ ...JSON.parse(text("study.json")), labels }));
  const job = { study: inFolder("exchanged.json"), analysis: { recording, time: 2 } };
  await expect(localizeFiles(job, listeningTask())).rejects.toThrow(/lobes.nii: Its left and right are exchanged/);
});

test("a spike's onset is given no place while it hardly stands above the noise", () => {
  const [finding] = result.findings;
  const [onset, half] = milestones(finding).map(({ peak }) => peak);
  expect([onset.snr! < half.snr!, half.snr]).toEqual([true, expect.closeTo(finding.snr!, 9)]);
  expect([onset, half].map((peak) => placeOrFaint(finding, { ...peak, snr: 2.2 }))).toEqual([
    "too faint to place (2.2 × noise)",
    half.place,
  ]);
  expect(placeOrFaint(finding, { ...onset, snr: 4 })).toBe(onset.place);
});

test("no output holds the patient's name or birth date, unless asked", async () => {
  for (const name of ["result.json", "report.html", "peaks.csv", "marks.tsv", "map.gii"])
    expect(text(name)).not.toMatch(/Okonkwo|MAY-1951|H-4471/i);
  const asked = await localizeFiles({ study, analysis: { recording, time: 2 }, namePatient: true }, listeningTask());
  expect(asked.recording).toMatchObject({ file: "AdaOkonkwo_night.edf", patient: expect.stringContaining("Okonkwo") });
});

test("a label stays text in the report and in tables", () => {
  expect(text("report.html")).not.toContain("<img");
  expect(text("report.html")).toContain("=&#60;img src=x");
  expect(text("peaks.csv").split("\n")[1]).toMatch(/^"'=<img/);
});

test("suggestions, once accepted, are marks for another recording", async () => {
  expect(text("marks.tsv").match(/\?/g)).toHaveLength(2);
  writeFileSync(inFolder("accepted.tsv"), text("marks.tsv").replaceAll("?", ""));
  const analysis = {
    recording: inFolder("plain.edf"),
    marks: inFolder("accepted.tsv"),
    events: [LABEL],
    uncertainty: false,
    orientation: "fixed" as const,
  };
  const again = await localizeFiles({ study, analysis }, listeningTask());
  expect([again.events, again.findings[0].uncertainty, again.peak.side]).toEqual([14, undefined, "left"]);
});

describe("the command", () => {
  test("runs the analysis that a study has saved, and a flag overrides it", async () => {
    const analysis = { recording: "AdaOkonkwo_night.edf", events: [LABEL], method: "eloreta", uncertainty: false };
    writeFileSync(inFolder("saved.json"), JSON.stringify({ ...JSON.parse(text("study.json")), analysis }));
    const run = await headfield(
      "localize",
      inFolder("saved.json"),
      "--method",
      "sloreta",
      "--baseline",
      "-0.3,-0.1",
      "--out",
      inFolder("saved-result.json"),
    );
    expect([run.status, run.stdout]).toEqual([0, expect.stringContaining("left half")]);
    expect(JSON.parse(text("saved-result.json")).peak).toEqual(result.peak);
  });

  test("does not carry one recording's marks over to another", async () => {
    const analysis = { recording: "AdaOkonkwo_night.edf", events: ["x"], marks: [{ time: 2, label: "x" }] };
    writeFileSync(inFolder("marked.json"), JSON.stringify({ ...JSON.parse(text("study.json")), analysis }));
    const job = { study: inFolder("marked.json"), analysis: { recording: inFolder("plain.edf") } };
    await expect(localizeFiles(job, listeningTask())).rejects.toThrow(/There are no marks/);
  });

  test.each([
    [["--time", "1", "--event", "x"], /cannot be used with/],

    [["--time", "1", "--band", "40,1"], /--band: The low edge/],
  ])("refuses %j", async (flags, message) => {
    const run = await headfield("localize", study, "--recording", recording, "--out", inFolder("no.json"), ...flags);
    expect([run.status, run.stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(existsSync(inFolder("no.json"))).toBe(false);
  });
});

test("what cannot be done is refused before the head is solved, and leaves nothing", async () => {
  const before = readdirSync(folder);
  const task = { ...listeningTask(), progress: (stage: string) => expect(stage).not.toMatch(/matrix|sLORETA/) };
  const job = { study, analysis: { recording, time: 2 }, out: inFolder("never.json") };
  await expect(localizeFiles({ ...job, analysis: { recording } }, task)).rejects.toThrow(/--time.*--event.*--seizure/);
  await expect(localizeFiles({ ...job, analysis: { time: 2 } }, task)).rejects.toThrow(/No recording is named/);
  await expect(localizeFiles({ ...job, analysis: { ...job.analysis, band: [1, 150] } }, task)).rejects.toThrow(
    /nothing above 100 Hz/,
  );
  await expect(localizeFiles({ ...job, maps: [inFolder("map.png")] }, task)).rejects.toThrow(/End it in one of/);
  await expect(localizeFiles({ ...job, out: recording }, task)).rejects.toThrow(/is an input/);
  await expect(localizeFiles({ ...job, out: inFolder("T1.nii") }, task)).rejects.toThrow(/is an input/);
  await expect(localizeFiles(job, listeningTask(AbortSignal.abort()))).rejects.toThrow(/abort/i);
  expect(readdirSync(folder)).toEqual(before);
});
