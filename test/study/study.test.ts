import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { extent, meanPoint } from "../../core/geometry/bounds.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { loadHead, loadModel } from "../../core/study/load/index.js";
import { readStudy, resolveStudy, templateStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { TEMPLATE_FOLDER } from "../../host/template.js";
import { offText, spiralPoints, THREE_LAYERS, writeSphereStudy } from "../../testbed/heads.js";
import { headfield, listeningTask, scratchFolder } from "../support/run.js";
import { keepTriangles, moved } from "../support/shapes.js";

const SOURCES = spiralPoints(5, 0.03);

/** A study of three spheres in a new folder, with its compact JSON changed by a replacement. */
function studyWith(from: string | RegExp = "", to = "", level = 1, sources = SOURCES) {
  const folder = scratchFolder();
  const path = writeSphereStudy(folder, THREE_LAYERS, level, 12, sources);
  writeFileSync(path, JSON.stringify(JSON.parse(readFileSync(path, "utf8"))).replace(from, to));
  return {
    path,
    folder,
    write: (name: string, content: string | Uint8Array) => writeFileSync(join(folder, name), content),
  };
}

const load = async (path: string, task = quietTask) =>
  loadModel(await readStudy(nodeFiles, path, TEMPLATE_FOLDER), nodeFiles, task);

describe("the study file", () => {
  test("is read into metres, with paths relative to itself", async () => {
    const { head, electrodes, sources } = await load(studyWith().path);
    expect(extent(head.vertices)).toBeCloseTo(0.2, 12);
    expect(electrodes).toHaveLength(12);
    sources.positions.forEach((value, i) => expect(value).toBeCloseTo(SOURCES[i], 12));
  });

  test.each([
    ["with a byte-order mark", (text: string) => Buffer.from(`\uFEFF${text}`)],
    ["as UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["with Windows line ends", (text: string) => Buffer.from(text.replaceAll(",", ",\r\n"))],
  ])("may be saved %s", async (_, encode) => {
    const { path, write } = studyWith();
    const clean = await readStudy(nodeFiles, path);
    write("study.json", encode(readFileSync(path, "utf8")));
    expect(await readStudy(nodeFiles, path)).toEqual(clean);
  });

  test.each<[string | RegExp, string, RegExp]>([
    ['"electrodes"', '"electrods"', /The key "electrods" is unknown. Did you mean "electrodes"\?$/],
    ['"surfaces"', '"Surfaces"', /"Surfaces" in "head" is unknown. Did you mean "surfaces"/],
    ['"outside":"scalp"', '"outsde":"scalp"', /in "head.surfaces\[1\]" is unknown. Did you mean "outside"/],
    ['"sources.tsv"', '{"gird":5}', /Did you mean "grid"/],
    ['"electrodes.tsv"', '{"file":"a.tsv","implantd":true}', /Did you mean "implanted"/],
    ["0.011", '{"radial":0.01,"tangental":0.1}', /Did you mean "tangential"/],
    ['"version":1', '"version":2,"novelty":1', /has version 2, .* newer headfield/],
    ['"version":1,', "", /"version" is missing. Add it: 1/],
    ['"units":"mm",', "", /"units" is missing/],
    ['"mm"', '"inch"', /"units" is "inch", which is not valid. Give "mm", or "cm", or "m"/],
    ["0.011", '"0.011"', /"head.tissues.skull" is "0.011", .* Give a number, or \{"tensor": …\}/],
    ["0.011", '{"tensor":[[1,0,0],[0,1,0]]}', /"head.tissues.skull.tensor/],
    ["0.011", "1e999", /"head.tissues.skull"/],
    ["0.011", '0.011,"skull":0.02', /Line 1 repeats the key "skull"/],
    ['"sources.tsv"', '{"grid":-5}', /"sources.grid" is -5, .* a length above 0/],
    ['"surfaces"', '"geom":"a.geom","surfaces"', /exactly one of/],
    ['"surfaces"', '"lesions":[{"filling":"scalp"}],"surfaces"', /either a "file", or a "center"/],
    [',"sources":"sources.tsv"', "", /has no sources.*"grid": 5/],
    ['"electrodes":"electrodes.tsv",', "", /has no electrodes.*"electrodes"/],
    ['"version":1', '"version":1,"smooth":true', /"smooth" is unknown. It belongs in "head"/],
    ['"surfaces"', '"units":"mm","surfaces"', /"units" in "head" is unknown. It belongs at the top level/],
    ['"sources.tsv"}', '\n"sources.tsv",\n}', /line 2 has a comma after the last item/],
    [',"units"', ', // in "mm"\n"units"', /line 1 has a comment/],
    [',"units"', '\n"units"', /Expected ',' .* on line 2/],
    ['"mm"', "\n“mm”", /line 2 has another kind of quotation mark/],
    ['"units"', "units", /a key without quotation marks/],
    ["0.011", ".011", /a bare decimal point/],
    ["0.011", "0,011", /a decimal comma/],
    ["0.011", "0.33/30", /a sum to work out/],
    ['"surfaces"', '"smooth":True,"surfaces"', /lower case/],
    ["brain.off", "C:\\data\\head.off", /a backslash. Write \/ in paths/],
    ["brain.off", "meshes\\brain.off", /"meshes\\brain.off", .* Write \/ in paths/],
    [/.*/, "name\tx\ty\tz", /This is not JSON/],
    [/.*/, "", /The file is empty/],
    [/.*/, "[]", /Its content is not valid/],
    [/.*/, "null", /Its content is null/],
    [/"(brain|scalp).off"/g, '"$1.of"', /brain.of: There is no such file.*\n.*scalp.of: There is no such file/],
  ])("with %s as %s is refused", (from, to, message) =>
    expect(load(studyWith(from, to).path)).rejects.toThrow(message),
  );

  test("may have the paths of Windows", async () => {
    const { head } = await load(studyWith("brain.off", ".\\\\brain.off").path);
    expect(head.surfaces).toHaveLength(3);
  });

  test("a tissue may have any name", async () => {
    const { head } = await load(studyWith(/"skull"/g, '"constructor"').path);
    expect(head.tissues[2]).toEqual({ name: "constructor", conductivity: { kind: "isotropic", value: 0.011 } });
  });

  test("a tissue that no surface bounds gets a warning", async () => {
    const task = listeningTask();
    await load(studyWith('"tissues":{', '"tissues":{"csf":1.79,').path, task);
    expect(task.warnings[0]).toMatch(/No surface bounds "csf"/);
  });

  test("a surface may have its own unit", async () => {
    const { path, write } = studyWith('"file":"brain.off"', '"file":"brain.off","units":"m"');
    write("brain.off", offText(icosphere(1, 0.087e-3)));
    expect(extent((await load(path)).head.vertices.subarray(0, 3 * 42))).toBeCloseTo(2 * 0.087, 12);
  });

  test("two hemispheres are one cortex of sources, with normals", async () => {
    const { path, write } = studyWith('"sources.tsv"', '["left.off","right.off"]');
    write("left.off", offText(moved(icosphere(0, 0.02), [-0.03, 0, 0])));
    write("right.off", offText(moved(icosphere(1, 0.02), [0.03, 0, 0])));
    const { positions, normals, triangles } = (await load(path)).sources;
    expect([positions.length / 3, triangles!.length / 3, Math.max(...triangles!)]).toEqual([54, 100, 53]);
    expect(normals![3 * 53] * 0.02).toBeCloseTo(positions[3 * 53] - 0.03, 3);
  });

  test("defects and grids are in the study's units", async () => {
    const lesions = '"lesions":[{"center":[10,20,30],"diameter":16,"filling":"air"}],"surfaces"';
    const { path } = studyWith(/"surfaces"(.*)"sources.tsv"/, `${lesions}$1{"grid":20}`);
    const { head, sources } = await load(path);
    const cavity = head.vertices.subarray(-3 * 162);
    expect([...meanPoint(cavity), extent(cavity)].map((x) => Math.round(x * 1e3))).toEqual([10, 20, 30, 16]);
    expect(sources.spacing).toBe(0.02);
  });
});

describe("the built-in head", () => {
  test("brings its own sources and anatomy, unless the study has others", async () => {
    const own = await templateStudy(nodeFiles, TEMPLATE_FOLDER);
    expect([own.sources!.folder, own.anatomy.space]).toEqual([TEMPLATE_FOLDER, "MNI"]);
    const { path, write } = studyWith(/.*/, '{"version":1,"units":"cm","head":"template","sources":"deep.tsv"}');
    write("deep.tsv", "x\ty\tz\n1\t-2\t3\n");
    expect([...(await load(path)).sources.positions]).toEqual([0.01, -0.02, 0.03]);
  });

  test("takes other conductivities, but not misspelt ones", async () => {
    const head = async (tissues: Record<string, number>) =>
      loadHead(
        await resolveStudy(nodeFiles, { version: 1, head: { template: true, tissues } }, "s.json", TEMPLATE_FOLDER),
        nodeFiles,
        quietTask,
      );
    expect((await head({ skull: 0.02 })).tissues).toContainEqual({
      name: "skull",
      conductivity: { kind: "isotropic", value: 0.02 },
    });
    await expect(head({ scull: 0.02 })).rejects.toThrow(/names the tissue "scull"/);
  });
});

describe("headfield check", () => {
  test("describes a sound study, and lists its sources", async () => {
    const { path, folder } = studyWith("", "", 2, Float64Array.of(0, 0, 0.01, 0, 0, 0.085));
    const { status, stdout, stderr } = await headfield("check", path, "--sources", join(folder, "reliability.csv"));
    expect(status).toBe(0);
    expect(stdout).toMatch(/skull +brain and scalp +5 mm +4.9 mm at/);
    expect(stdout).toMatch(/E12 \d\.\d/);
    expect(stdout).toMatch(/can be solved, with 1 warning: 1,126 unknowns/);
    expect(stderr).toMatch(/warning: sources.tsv: 1 of 2 sources is flagged/);
    const rows = readFileSync(join(folder, "reliability.csv"), "utf8").trim().split(/\r?\n/);
    expect(rows.slice(1).map((row) => row.replace(/,brain,.*,/, " "))).toEqual(["0,0,0,10 no", "1,0,0,85 yes"]);
  });

  test("lists the faults of several files, exits with 2, and writes nothing", async () => {
    const { path, folder, write } = studyWith();
    write("scalp.off", offText(keepTriangles(icosphere(1, 0.1), (_, t) => t > 0)));
    write("brain.off", offText(moved(icosphere(1, 0.087), [0.01, 0, 0])));
    write("sources.tsv", "x\ty\tz\n1\t2\tthree\n");
    const { status, stderr } = await headfield("check", path, "--sources", join(folder, "reliability.csv"));
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /scalp.off: The surface is open.*\nbrain.off: The surface crosses skull.off.*\n.*sources.tsv: /,
    );
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(existsSync(join(folder, "reliability.csv"))).toBe(false);
  });
});
