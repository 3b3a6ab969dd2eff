import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { describeGeometry } from "../../core/inspect/geometry.js";
import { quietTask } from "../../core/task.js";
import { listeningTask } from "../support/run.js";
import { ANGULAR, BINARY_ELECTRODES, CARTESIAN, EGI_COORDINATES, NAMES, POINTS } from "./electrode-samples.js";
import { expectClose, memoryFiles, refusalOf, SAVED_AS, type Content } from "./support.js";

const read = (name: string, content: Content, task = quietTask) =>
  readElectrodes(memoryFiles({ [name]: content }), name, task);

async function expectCartesian(name: string, content: Content) {
  const { names, positions, fromAngles } = await read(name, content);
  expect({ name, names, fromAngles }).toEqual({ name, names: NAMES });
  expectClose(positions, POINTS.flat(), 1e-9);
}

async function expectAngular(name: string, content: Content) {
  const { names, positions, fromAngles } = await read(name, content);
  expect({ name, names, fromAngles }).toEqual({ name, names: NAMES, fromAngles: true });
  const directions = [-Math.sin(Math.PI / 10), Math.cos(Math.PI / 10), 0, -1, 0, 0, 0, 0, 1];
  expectClose(
    positions,
    directions.map((value) => 0.095 * value),
    1e-8,
  );
}

describe("every electrode format", () => {
  test.each(Object.entries({ ...CARTESIAN, ...BINARY_ELECTRODES }))("%s is read", expectCartesian);
  test.each(Object.entries(ANGULAR))("%s has its odd numbers on the left", expectAngular);

  test.each(Object.entries(SAVED_AS))("text saved as %s reads the same", async (_, save) => {
    for (const [name, text] of Object.entries(CARTESIAN)) await expectCartesian(name, save(text));
    for (const [name, text] of Object.entries(ANGULAR)) await expectAngular(name, save(text));
  });

  test("EGI's coordinates name the reference and the fiducials", async () => {
    expect(await read("coordinates.xml", EGI_COORDINATES)).toMatchObject({
      names: ["E1", "VREF"],
      unit: "cm",
      fiducials: { lpa: [-7, 0, -3] },
    });
  });

  test.each([
    ["a.csv", "name,x,y,z\nFp1,-29,5,84,0,-7,0\n", /Line 2 has 7 cells.*semicolons/],
    ["a.csv", "Fp1,29,5,84,0,7,0\nFp2,30,5,84,0,7,0\n", /not clear which columns/],
    ["a.csv", "name;x;y;z\nFp1;1,234;2.5;3\n", /decimal mark is unclear/],
    ["a.csv", "name,x,y,z\nFp1,1,#DIV/0!,3\n", /Line 2, column 3: "#DIV\/0!"/],
    ["a.csv", "name,x,y,z\nFp1,1,2,3\nFp2,1,2", /Line 3, column 4: a number is missing/],
    ["a.csv", "name,x,y,z\nFp1,1,NaN,3\n", /not a finite number/],
    ["a.csv", "name,x,y,z,X\nFp1,1,2,3,4\n", /columns 2 and 5 could both be "x"/],
    ["a.csv", "name,front,left,up\nFp1,1,2,3\n", /Line 1.*neither known headings/],
    ["a.csv", "name,x (mm),y (cm),z (mm)\nFp1,1,2,3\n", /both mm and cm/],
    ["a.csv", "name,x (inch),y,z\nFp1,1,2,3\n", /"inch".*Convert/],
    ["a.csv", "name,x,y,z\nFp1,1,2,3\nTotal,1,2,3\n", /summary/],
    ["a.csv", "name,x,y,z\n", /no electrode/],
    ["a.csv", "Site,Theta,Phi\nCz,0,0\n,92,0\n", /Electrode 2 has no name/],
    ["a.ced", "1 Fp1 -19 0.5 -29.5 84 -7\n", /not in EEGLAB's order/],
    ["a.sfp", "Fp1 1 2.O 3\nFp2 1 2 3\n", /Line 1/],
    ["a.csv", "PK\x03\x04", /workbook.*CSV/],
    ["a.xlsx", "", /workbook.*CSV/],
    ["a.bvct", "", /CapTrak.*read_dig_captrak/],
    ["a.elc", CARTESIAN["labels.elc"].replace("\tCz", ""), /labels do not match/],
    ["a.elp", CARTESIAN["polhemus.elp"].replace(/%S\t400\n%N\tCz.*/s, ""), /3 sensors are announced, but 2/],
  ])("%s is refused with its cause (%#)", async (name, content, message) => {
    expect(await refusalOf(() => read(name, content))).toMatch(message);
  });
});

describe("electrode tables", () => {
  test.each([
    ["name\tX (cm)\tY (cm)\tZ (cm)\nA\t1\t2\t3\n", "cm"],
    ["name x [m] y [m] z [m]\nA 1 2 3\n", "m"],
    ["name,x_mm,y_mm,z_mm\nA,1,2,3\n", "mm"],
    ["name,x,y,z\n,cm,cm,cm\nA,1,2,3\n", "cm"],
    ["Units: metres\nname,x,y,z\nA,1,2,3\n", "m"],
    ["name,x,y,z,unit\nA,1,2,3,mm\n", "mm"],
    ["name,x,y,z\nA,1,2,3\n", undefined],
  ])("the unit is found in %j", async (text, unit) => {
    expect(await read("a.txt", text)).toMatchObject({ unit, names: ["A"], positions: Float64Array.of(1, 2, 3) });
  });

  test.each([
    ["name x y z\nEEG 001 1 2 3\nEEG 002 4 5 6\n", ["EEG 001", "EEG 002"]],
    ["EEG 001\t1\t2\t3\nEEG 002\t4\t5\t6\n", ["EEG 001", "EEG 002"]],
    ["name,x,y,z\n007,1,2,3\n1E3,4,5,6\n", ["007", "1E3"]],
    ["7 1 2 3\nF8 4 5 6\n", ["7", "F8"]],
    ["Bezeichnung;x;y;z\nA'1;1;2;3\nA'2;4;5;6\n", ["A'1", "A'2"]],
    ["1 2 3\n4 5 6\n", ["1", "2"]],
  ])("names stay as they are in %j", async (text, names) => {
    expect(await read("a.txt", text)).toMatchObject({ names, positions: Float64Array.of(1, 2, 3, 4, 5, 6) });
  });

  test("a name in a code page is read as Windows-1252, with a warning", async () => {
    const task = listeningTask();
    const { names } = await read("a.csv", Buffer.from("name;x;y;z\nSchl\xe4fe \x96 1;1;2;3\n", "latin1"), task);
    expect(names).toEqual(["Schläfe – 1"]);
    expect(task.warnings.join()).toMatch(/Windows-1252.*UTF-8/);
  });

  test("Nz is the nasion beside the ear points, and an electrode otherwise", async () => {
    const [nz, ears] = ["Nz 0 9 0\nIz 0 -9 0\n", "LPA -8 0 0\nRPA 8 0 0\n"];
    expect(await read("a.sfp", nz)).toMatchObject({ names: ["Nz", "Iz"] });
    expect(await read("a.sfp", nz + ears)).toMatchObject({
      names: ["Iz"],
      fiducials: { nasion: [0, 9, 0], lpa: [-8, 0, 0] },
    });
    expect(await read("a.sfp", `${nz}${ears}NAS 0 10 0`)).toMatchObject({
      names: ["Nz", "Iz"],
      fiducials: { nasion: [0, 10, 0] },
    });
  });

  test("a column declares implanted electrodes", async () => {
    const text = "name,x,y,z,type,implanted\nA,1,2,3,depth,\nB,1,2,3,cup,no\nC,1,2,3,n/a,yes\nD,1,2,3,ECoG,\n";
    expect((await read("a.csv", text)).implanted).toEqual([true, false, true, true]);
  });

  test("inspect tells sources from electrodes", async () => {
    const files = memoryFiles({ "s.tsv": "x\ty\tz\n1\t2\t3\n", ...CARTESIAN, "a.edf": "0" });
    expect(await describeGeometry(files, "s.tsv", quietTask)).toMatchObject({ kind: "sources", count: 1 });
    expect(await describeGeometry(files, "plain.tsv", quietTask)).toMatchObject({ kind: "electrodes", count: 3 });
    expect(await describeGeometry(files, "a.edf", quietTask)).toBeUndefined();
  });
});

test.each([
  ["a.txt", "Site Theta Phi\nCz 0 0\nX n/a n/a\nT8 92 0\n"],
  ["a.loc", "1 0 0 Cz\n2 X\n3 90 0.5 T8\n"],
  ["a.elp", "EEG Cz 0 0\nEEG X NaN NaN\nEEG T8 92 0\n"],
  ["a.hpts", "eeg Cz 0 0 90\neeg X nan nan nan\neeg T8 90 0 0\n"],
  ["a.sfp", "Cz 0 0 9\nX NaN NaN NaN\nT8 9 0 0\n"],
  ["a.elc", "Positions\n0 0 90\nNaN NaN NaN\n90 0 0\nLabels\nCz X T8\n"],
])("a row of %s without a position is left out with a warning", async (name, text) => {
  const task = listeningTask();
  expect((await read(name, text, task)).names).toEqual(["Cz", "T8"]);
  expect(task.warnings).toEqual([expect.stringMatching(/no position.*"X"/)]);
});

describe("BIDS", () => {
  const table = "name\tx\ty\tz\nFp1\t1\t2\t3\nECG\tn/a\tn/a\tn/a\n";

  test("the side file of the same space gives the unit and the fiducials", async () => {
    const task = listeningTask();
    const fields = {
      EEGCoordinateUnits: "cm",
      AnatomicalLandmarkCoordinateUnits: "m",
      AnatomicalLandmarkCoordinates: { NAS: [0, 0.1, 0] },
    };
    const files = memoryFiles({
      "sub-01_space-A_electrodes.tsv": table,
      "sub-01_space-A_coordsystem.json": JSON.stringify(fields),
      "sub-01_space-Other_coordsystem.json": '{"EEGCoordinateUnits": "mm"}',
    });
    expect(await readElectrodes(files, "sub-01_space-A_electrodes.tsv", task)).toMatchObject({
      names: ["Fp1"],
      unit: "cm",
      fiducials: { nasion: [0, 10, 0] },
    });
    expect(task.warnings.join()).toMatch(/no position.*"ECG"/);
  });

  test("intracranial electrodes are implanted", async () => {
    const files = memoryFiles({
      "sub-01_electrodes.tsv": table,
      "sub-01_coordsystem.json": '{"iEEGCoordinateSystem": "ACPC"}',
    });
    expect(await readElectrodes(files, "sub-01_electrodes.tsv", quietTask)).toMatchObject({
      implanted: [true],
      frame: "ACPC",
    });
  });
});
