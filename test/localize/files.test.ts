import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { writeEdf } from "../../core/formats/recordings/edf/writer.js";
import { writeNifti } from "../../core/formats/volumes/nifti-writer.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { matrixOf } from "../../core/geometry/matrix3.js";
import { distance, pointAt, scale, type Vec3 } from "../../core/geometry/vector.js";
import { joinMeshes } from "../../core/geometry/weld.js";
import { milestones, type Result } from "../../core/localize/result/result.js";
import { seededRandom } from "../../core/math/sampling.js";
import { placeOrFaint } from "../../core/report/words.js";
import { addSpikes } from "../../core/signal/simulate.js";
import { localizeFiles } from "../../host/localize.js";
import { packagePath } from "../../host/package.js";
import { encodeEdf } from "../../testbed/edf.js";
import { CAP_32, capPoints, dipoleField, sphereBackground, sphereCap } from "../../testbed/eeg.js";
import { offText, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { chromiumPath, PYTHON } from "../../testbed/machine.js";
import { noChromium, noMne } from "../support/needs.js";
import { headfield, listeningTask } from "../support/run.js";

const LABEL = '=<img src=x onerror="alert(1)">';
const cap = sphereCap(CAP_32);
const hemisphere = (x: number) => {
  const { vertices, triangles } = icosphere(3);
  return {
    triangles,
    vertices: vertices.map((value, i) => [x + 0.028 * value, 0.055 * value, 0.01 + 0.045 * value][i % 3]),
  };
};
const cortex = joinMeshes([hemisphere(-0.034), hemisphere(0.034)]);
const VERTEX = 13;
const focus = pointAt(cortex.vertices, VERTEX);

let folder: string;
let study: string;
let recording: string;
let result: Result;
const inFolder = (name: string) => join(folder, name);
const text = (name: string) => readFileSync(inFolder(name), "utf8");

/** 3 mm voxels, stored from right to left. */
function image(value: (point: Vec3) => number) {
  const [size, linear] = [[71, 71, 71] as const, matrixOf((i, j) => (i === j ? (i === 0 ? -0.003 : 0.003) : 0))];
  const at = (i: number): Vec3 => [
    0.105 - 0.003 * (i % 71),
    0.003 * (Math.floor(i / 71) % 71) - 0.105,
    0.003 * Math.floor(i / 71 ** 2) - 0.105,
  ];
  const values = new Float32Array(71 ** 3).map((_, i) => value(at(i)));
  return writeNifti({ size, frames: 1, values, toWorld: { linear, shift: at(0) } });
}

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "Okonkwo é 脳-"));
  const labels = { file: "lobes.nii", names: { 1: "left half", 2: "right half" } };
  study = writeSphereStudy(folder, THREE_LAYERS, 2, capPoints(cap), new Float64Array(3), {
    sources: "cortex.off",
    mri: "T1.nii",
    labels,
  });
  writeFileSync(inFolder("cortex.off"), offText(cortex));
  writeFileSync(
    inFolder("electrodes.tsv"),
    ["name\tx\ty\tz", ...cap.map(({ name, position }) => [name, ...scale(position, 1e3)].join("\t"))].join("\n"),
  );
  writeFileSync(
    inFolder("T1.nii"),
    image((point) => (Math.hypot(...point) < 0.1 ? 100 : 0)),
  );
  writeFileSync(
    inFolder("lobes.nii"),
    image((point) => (Math.hypot(...point) > 0.085 ? 0 : point[0] < 0 ? 1 : 2)),
  );

  const rows = sphereBackground(cap, 30, 200);
  const times = Array.from({ length: 14 }, (_, i) => 2 + 1.9 * i);
  const marks = addSpikes(
    rows,
    200,
    { field: dipoleField(cap, focus, [8e-7, 0, 0]), times, label: LABEL, jitter: 0.008 },
    seededRandom(1),
  );
  const signals = CAP_32.map((label, e) => ({ label, rateHz: 200, samples: rows[e] }));
  recording = inFolder("AdaOkonkwo_night.edf");
  writeFileSync(
    recording,
    encodeEdf({ signals, marks: marks.slice(0, 12), patient: "H-4471 F 02-MAY-1951 Ada_Okonkwo" }),
  );
  writeFileSync(inFolder("plain.edf"), writeEdf(CAP_32, rows, 200, []));
  const maps = ["map.nii.gz", "map.gii", "map-vl.stc", "map-lh.stc", "map-rh.stc", "peaks.csv"].map(inFolder);
  const outputs = {
    out: inFolder("result.json"),
    report: inFolder("report.html"),
    suggest: inFolder("marks.tsv"),
    maps,
  };
  result = await localizeFiles({ study, analysis: { recording, events: [LABEL] }, ...outputs }, listeningTask());
  return () => rmSync(folder, { recursive: true });
});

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

test.skipIf(noMne())("MNE and nibabel read the maps, and find the same peak", () => {
  const found = JSON.parse(
    execFileSync(PYTHON, [packagePath("test/localize/read_maps.py"), folder, `${result.peak.time}`]).toString(),
  );
  const { source, time, value, position } = result.peak;
  expect(found).toMatchObject({ onMriGrid: true, vertex: source, source, leftVertex: source, hemispheres: [642, 642] });
  expect([found.time, found.value]).toEqual([expect.closeTo(time, 6), expect.closeTo(value, 3)]);
  expect(distance(found.volumePeak, position)).toBeLessThan(4);
});

test.skipIf(noChromium())(
  "the report prints on four pages, loads nothing, and shows a left focus beside the L",
  async () => {
    const browser = await chromium.launch({ executablePath: chromiumPath() });
    try {
      const page = await browser.newPage();
      const requests: string[] = [];
      page.on("request", (request) => request.url().startsWith("data:") || requests.push(request.url()));
      await page.setContent(text("report.html"));
      expect((await page.pdf({ preferCSSPageSize: true })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(
        4,
      );
      expect(requests).toEqual([]);
      expect(await page.locator(".notice").innerText()).toMatch(/not a medical device/);
      for (const [picture, mark] of [
        [page.locator('[aria-label="Slices through the peak"] > svg').nth(1), 'polyline[stroke="#fff"]'],
        [page.locator('[aria-label="Slices through the peak"] > svg').nth(2), 'polyline[stroke="#fff"]'],
        [page.locator('[aria-label="Scalp maps"]'), 'circle[r="3"]'],
      ] as const) {
        const boxes = [picture.locator(mark), ...["L", "R"].map((side) => picture.getByText(side, { exact: true }))];
        const [at, left, right] = await Promise.all(boxes.map(async (box) => (await box.last().boundingBox())!.x));
        expect(Math.abs(at - left)).toBeLessThan(Math.abs(at - right));
      }
    } finally {
      await browser.close();
    }
  },
);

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
  await expect(localizeFiles({ ...job, analysis: { recording } }, task)).rejects.toThrow(
    /one of --time, --event and --seizure/,
  );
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
