import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BLOCK } from "../../core/formats/fif/codes.js";
import { block, encodeFif } from "../../core/formats/fif/write.js";
import { writeGifti } from "../../core/formats/meshes/gifti.js";
import { readGmsh } from "../../core/formats/meshes/gmsh.js";
import { readMesh, readMeshes } from "../../core/formats/meshes/index.js";
import { writeOff } from "../../core/formats/meshes/off.js";
import { writeTri } from "../../core/formats/meshes/tri.js";
import { readOpenMeegHead } from "../../core/formats/openmeeg/geom.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { describeGeometry } from "../../core/inspect/geometry.js";
import { quietTask } from "../../core/task.js";
import {
  bemSurface,
  BINARY_MESHES,
  COND,
  FACES,
  freeSurfer,
  GEOM,
  gifti,
  join,
  pack,
  TENSOR,
  TETRAHEDRA,
  TEXT_MESHES,
  VERTICES,
} from "./mesh-samples.js";
import { bytesOf, expectClose, memoryFiles, refusalOf, SAVED_AS, type Content } from "./support.js";

const read = (name: string, content: Content, task = quietTask) =>
  readMesh(memoryFiles({ [name]: content }), name, task);

async function expectTetrahedron(name: string, content: Content) {
  const { vertices, triangles } = await read(name, content);
  expect([...vertices]).toEqual(VERTICES.flat());
  expect([...triangles]).toEqual(FACES.flat());
}

describe("every mesh format", () => {
  const all = Object.entries({ ...TEXT_MESHES, ...BINARY_MESHES });
  test.each(all)("%s is read", expectTetrahedron);

  test.each(Object.entries(SAVED_AS))("text saved as %s reads the same", async (_, save) => {
    for (const [name, text] of Object.entries(TEXT_MESHES)) await expectTetrahedron(name, save(text));
  });

  test.each(all)("%s is refused by name when it is cut short", async (name, content) => {
    for (const share of [0, 0.3, 0.6]) {
      const bytes = bytesOf(content);
      expect(await refusalOf(() => read(name, bytes.subarray(0, share * bytes.length)))).toContain(name);
    }
  });

  test("what is written reads back", async () => {
    await fc.assert(
      fc.property(fc.double({ min: 1e-9, max: 1e6, noNaN: true }), async (radius) => {
        const mesh = icosphere(1, radius);
        for (const [name, content, precision] of [
          ["a.off", writeOff(mesh), 0],
          ["a.tri", writeTri(mesh), 0],
          ["a.gii", writeGifti(mesh), 1e-7],
        ] as const) {
          const back = await read(name, content);
          expectClose(back.vertices, mesh.vertices, precision * radius);
          expect(back.triangles).toEqual(mesh.triangles);
        }
      }),
      { numRuns: 10 },
    );
  });

  test("quadrangles and strips become triangles wound the same way", async () => {
    const square = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";
    expect([...(await read("a.off", `OFF\n4 1 0\n${square}4 0 1 2 3\n`)).triangles]).toEqual([0, 1, 2, 0, 2, 3]);
    const strip = `# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n${square}TRIANGLE_STRIPS 1 5\n4 0 1 3 2\n`;
    expect([...(await read("a.vtk", strip)).triangles]).toEqual([0, 1, 3, 3, 1, 2]);
  });

  const off = TEXT_MESHES["plain.off"];
  test.each([
    ["a.off", "OFF\n2000000000 4 0\n0 0 0\n", /Line 2: 2000000000 entries are announced/],
    ["a.off", off.replace("64", "nan"), /Line 4: "nan" is not a finite number/],
    ["a.off", off.replace("64", "1e200"), /Vertex 1 has the coordinate 1e\+200/],
    ["a.off", off.replace("3 1 3 2", "3 1 3 9"), /Triangle 3 names vertex 9/],
    ["a.off", off.replace("3 1 3 2", "3 1 3 -2"), /vertex -2, which cannot exist/],
    ["a.off", off.replace("4 4 0", "4 3 0"), /Line 10: .* follows the last entry/],
    ["a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n", /seems to count from 1/],
    ["a.off", "version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
    ["a.surf", join(Buffer.of(255, 255, 254), "\n\n", pack("i4", [2e9, 2e9], "big")), /announces/],
    ["lh.curv", Buffer.of(255, 255, 255, 0, 0), /curvature/],
    ["a.vtu", "<VTKFile/>", /VTK volume mesh.*meshio/],
    ["T1.nii.gz", "", /headfield mesh/],
    ["a.obj", "P 0.3 0.3 0.4 10 1 4\n", /MNI surface object/],
    ["a.bin", "hello", /known format.*GIfTI/],
  ])("%s is refused with its cause (%#)", async (name, content, message) => {
    expect(await refusalOf(() => read(name, content))).toMatch(message);
  });

  test("one surface of several is chosen by name", async () => {
    const files = memoryFiles({ "bem.fif": encodeFif([block(BLOCK.bem, bemSurface(3, 0.006), bemSurface(1, 0.3))]) });
    expect(await readMeshes(files, "bem.fif")).toHaveLength(2);
    expect(await readMesh(files, "bem.fif#outer_skull", quietTask)).toMatchObject({ conductivity: 0.006, unit: "m" });
    expect(await refusalOf(() => readMesh(files, "bem.fif", quietTask))).toMatch(
      /2 surfaces.*"outer_skull" and "inner_skull"/,
    );
  });

  test.each([
    ["mesh.obj", "o head", "# 3D Slicer output. SPACE=LPS"],
    ["text.stl", "solid a", "solid 3D Slicer output. SPACE=LPS"],
    ["text.ply", "\nelement", "\ncomment SPACE=LPS\nelement"],
  ])("%s from 3D Slicer is known to be in LPS", async (name, plain, marked) => {
    expect((await read(name, TEXT_MESHES[name].replace(plain, marked))).frame).toBe("LPS");
  });

  test("a stated unit is passed on", async () => {
    const units = ["fieldtrip.mat", "tess_head.mat", "lh.smoothwm", "binary.stl"].map(
      async (name) => (await read(name, BINARY_MESHES[name])).unit,
    );
    expect(await Promise.all(units)).toEqual(["cm", "m", "mm", undefined]);
    expect((await read("metres.gii", writeGifti(icosphere(0, 0.09)))).unit).toBeUndefined();
  });
});

describe("FreeSurfer's c_ras", () => {
  const geometry = (valid: number) =>
    `valid = ${valid}  # volume info\nfilename = T1.mgz\nzras   = 0 1 0\ncras   = -5.25 9.0 -2.75e+01\n`;
  const footer = (tags: number[], valid = 1) => freeSurfer(pack("i4", tags, "big"), geometry(valid));

  test.each([[[20]], [[2, 0, 20]]])("is read after the tags %j, but not applied", async (tags) => {
    const mesh = await read("lh.white", footer(tags));
    expectClose(mesh.toScanner?.shift, [-0.00525, 0.009, -0.0275], 1e-12);
    expect([...mesh.vertices]).toEqual(VERTICES.flat());
  });

  test("is not offered a second time, or from an invalid footer", async () => {
    const scanner = await read("lh.white", footer([2, 1, 20]));
    expect([scanner.frame, scanner.toScanner]).toEqual(["scanner RAS", undefined]);
    expect((await read("lh.white", footer([20], 0))).toScanner).toBeUndefined();
  });

  test("is taken from GIfTI's metadata, unless the data are in scanner RAS", async () => {
    const metadata = [..."RAS"]
      .map((axis, at) => `<MD><Name>VolGeomC_${axis}</Name><Value><![CDATA[${at + 1}]]></Value></MD>`)
      .join("");
    const inSpace = (space: string) =>
      read(
        "a.gii",
        gifti(
          'Encoding="ASCII"',
          VERTICES.flat().join(" "),
          `<MetaData>${metadata}</MetaData><DataSpace>NIFTI_XFORM_${space}</DataSpace>`,
        ),
      );
    expectClose((await inSpace("UNKNOWN")).toScanner?.shift, [0.001, 0.002, 0.003], 1e-12);
    expect((await inSpace("SCANNER_ANAT")).toScanner).toBeUndefined();
  });
});

describe("Gmsh", () => {
  test.each(Object.entries(TETRAHEDRA))("%s gives tetrahedra, tags, names and tensors", (name, bytes) => {
    const { vertices, tetrahedra, tags, names, tensors } = readGmsh(bytes, name);
    expect([...vertices]).toEqual([...VERTICES.flat(), 70, 70, 70]);
    expect([...tetrahedra]).toEqual([0, 1, 2, 3, 1, 2, 3, 4]);
    expect([...tags]).toEqual([7, 9]);
    expect([...names]).toEqual([[7, "white matter"]]);
    expect([...tensors!]).toEqual([...Array(9).fill(NaN), ...TENSOR]);
  });

  const text = TETRAHEDRA["2-text.msh"].toString();
  const tagsOf = (content: string) => [...readGmsh(bytesOf(content), "a.msh").tags];

  test("volume numbers stand in only when there is no physical tag at all", () => {
    expect(tagsOf(text.replace("4 2 7 1", "4 2 0 1").replace("4 2 9 2", "4 2 0 2"))).toEqual([1, 2]);
    expect(tagsOf(text.replace("4 2 7 1", "4 2 0 9"))).toEqual([0, 9]);
  });

  test.each([
    [text.replace("2.2 0", "4 0"), /version "4".*msh41/],
    [text.replace("8 4 2 9", "8 5 2 9"), /type 5, which is no tetrahedron/],
    [text.replace("5000 40\n", "5000 41\n"), /names node 41/],
    [text.replace("$Nodes\n5", "$Nodes\n4"), /does not end where its counts say/],
  ])("what would give a wrong head is refused (%#)", async (content, message) => {
    expect(await refusalOf(() => tagsOf(content))).toMatch(message);
  });

  test("inspect counts each tag", async () => {
    expect(await describeGeometry(memoryFiles(TETRAHEDRA), "4-text.msh", quietTask)).toMatchObject({
      format: "Gmsh 4.1",
      tags: [
        { tag: 7, name: "white matter", tetrahedra: 1 },
        { tag: 9, tetrahedra: 1 },
      ],
    });
  });
});

describe("OpenMEEG heads", () => {
  const readHead = (geom: Content, cond: Content = COND) =>
    readOpenMeegHead(memoryFiles({ ...TEXT_MESHES, "a.geom": geom, "a.cond": cond }), "a.geom", undefined, quietTask);
  const pairsOf = async (geom: Content, cond?: Content) =>
    Object.fromEntries(
      (await readHead(geom, cond)).surfaces.map(({ name, inside, outside }) => [name, [inside, outside].sort().join()]),
    );
  const PAIRS = {
    "plain.off": "NORTH,SOUTH",
    "bare.tri": "NORTH,SCALP",
    "numbered.tri": "SCALP,SOUTH",
    "mesh.obj": "SCALP,air",
  };

  test("each mesh lies between the two domains that it bounds, however the files were saved", async () => {
    expect((await readHead(GEOM)).tissues).toEqual({ NORTH: 1, SOUTH: 0.5, SCALP: 0.33 });
    for (const save of Object.values(SAVED_AS)) expect(await pairsOf(save(GEOM), save(COND))).toEqual(PAIRS);
  });

  test("the older form numbers its interfaces", async () => {
    const legacy =
      "Interfaces 2 Mesh\nplain.off\nbare.tri\nDomains 3\nDomain NORTH -1 shared\nDomain SCALP 1 -2\nDomain Outside 2\n";
    expect(await pairsOf(legacy)).toEqual({ "plain.off": "NORTH,SCALP", "bare.tri": "SCALP,air" });
  });

  test.each([
    [GEOM.replace("-North", "-Nord"), COND, /unknown interface "Nord"/],
    [GEOM.replace("+North +South", "+North"), COND, /"cut" must lie between two domains/],
    [GEOM.replace("Domains 4", "Domains 5"), COND, /5 domains are announced, and 4 follow/],
    [GEOM, COND.replace("SOUTH", "south"), /a.cond: There is no conductivity for "SOUTH"/],
    [GEOM, COND.replace("Outside 0.0", "Outside 1"), /around the head/],
  ])("a faulty description is refused (%#)", async (geom, cond, message) => {
    expect(await refusalOf(() => readHead(geom, cond))).toMatch(message);
  });
});
