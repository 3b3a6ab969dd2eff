import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readAnatomy } from "../../core/anatomy/inputs/index.js";
import { writeGifti } from "../../core/formats/meshes/gifti.js";
import { readMesh } from "../../core/formats/meshes/index.js";
import { readVolume } from "../../core/formats/volumes/index.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { applyMatrix, multiply, transpose, turnAbout, type Matrix3 } from "../../core/geometry/matrix3.js";
import { signedVolume } from "../../core/geometry/mesh.js";
import { add, dot, normalize, pointsOf, scale, subtract, type Vec3 } from "../../core/geometry/vector.js";
import { loadMesh } from "../../core/study/load/frames.js";
import { loadSources } from "../../core/study/load/index.js";
import { resolveStudy } from "../../core/study/read.js";
import { quietTask } from "../../core/task.js";
import { nodeFiles } from "../../host/files.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";
import { freeSurferSurface, mgh } from "../anatomy/encoders.js";
import { balls } from "../anatomy/support.js";
import { pack } from "../formats/mesh-samples.js";
import { expectClose, memoryFiles, refusalOf, type Content } from "../formats/support.js";
import { folderOf, listeningTask } from "../support/run.js";
import { mapped, moved } from "../support/shapes.js";

const CONFORMED: Matrix3 = [
  [-1, 0, 0],
  [0, 0, -1],
  [0, 1, 0],
];
/** The directions of an image's three axes. */
const AXES: Record<string, Matrix3> = {
  conformed: CONFORMED,
  oblique: multiply(CONFORMED, turnAbout(0, 12)),
  "left-handed to FreeSurfer": [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
};
const CENTRE: Vec3 = [0.002, -0.018, 0.01];
const MIDDLE: Vec3 = [-0.03, 0.01, 0.02];
const IN_SCANNER = moved(icosphere(1, 0.025), MIDDLE);

/** By FreeSurfer's definition: the distances i, j and k along the image's axes, from its centre, are at (−i, k, −j). */
const inSurfaceRas = (axes: Matrix3) =>
  mapped(IN_SCANNER, (point) => {
    const [i, j, k] = applyMatrix(axes, subtract(point, CENTRE));
    return [-i, k, -j];
  });

function withFooter(axes: Matrix3, mesh = inSurfaceRas(axes)) {
  const rows = [...axes, scale(CENTRE, 1e3)].map((row, k) => `${"xyzc"[k]}ras   = ${row.join(" ")}\n`);
  const footer = `valid = 1  # volume info valid\nvolume = 200 256 180\nvoxelsize = 0.8 1 1.2\n${rows.join("")}`;
  return Buffer.concat([freeSurferSurface(mesh), pack("i4", [2, 0, 20], "big"), Buffer.from(footer)]);
}

function asGifti(axes: Matrix3) {
  const entries = [...axes, scale(CENTRE, 1e3)].flatMap((row, k) =>
    row.map((value, i) => `<MD><Name>VolGeom${"XYZC"[k]}_${"RAS"[i]}</Name><Value>${value}</Value></MD>`),
  );
  return Buffer.from(writeGifti(mapped(inSurfaceRas(axes), (point) => scale(point, 1e3))))
    .toString()
    .replaceAll("SCANNER_ANAT", "UNKNOWN")
    .replace(/(<DataArray[^>]*>\n)<MetaData\/>/, `$1<MetaData>${entries.join("")}</MetaData>`);
}

async function studyOf(content: Content, keys: object) {
  const [files, task] = [memoryFiles({ "lh.white": content }), listeningTask()];
  const given = { version: 1, units: "mm", head: {}, sources: "lh.white", ...keys } as const;
  const study = await resolveStudy(files, given, "study.json");
  const sources = () => loadSources(study, sphereHead(THREE_LAYERS, 0), files, task);
  return { task, sources, mesh: () => loadMesh({ file: "lh.white" }, study, study, files, task) };
}

function t1Along(axes: Matrix3) {
  const image = balls([[74, 1]], 0.005);
  const linear = transpose([scale(axes[0], 0.005), scale(axes[1], 0.005), scale(axes[2], 0.005)]);
  return mgh({ ...image, toWorld: { linear, shift: add(CENTRE, applyMatrix(linear, scale(image.size, -0.5))) } });
}

describe.each(Object.entries(AXES))("a FreeSurfer surface of an image that is %s", (_, axes) => {
  test.each([withFooter, asGifti])("reaches scanner RAS, with its normals outward (%#)", async (encode) => {
    const study = await studyOf(encode(axes), { frame: "scanner" });
    expectClose((await study.mesh()).vertices, IN_SCANNER.vertices, 1e-7);
    const { positions, normals, triangles } = await study.sources();
    expectClose(positions, IN_SCANNER.vertices, 1e-7);
    expect(signedVolume({ vertices: positions, triangles: triangles! })).toBeCloseTo(signedVolume(IN_SCANNER), 9);
    const outward = pointsOf(positions).map((point) => normalize(subtract(point, MIDDLE)));
    expect(Math.min(...pointsOf(normals!).map((normal, v) => dot(normal, outward[v])))).toBeGreaterThan(0.99);
    expect(study.task.warnings).toEqual([]);
  });

  test("does so in a subject's folder, by its own footer or by the T1", async () => {
    const folder = folderOf({
      "mri/T1.mgz": t1Along(axes),
      "surf/lh.pial": withFooter(axes),
      "surf/rh.pial": freeSurferSurface(inSurfaceRas(axes)),
    });
    const { cortex } = await readAnatomy(nodeFiles, folder, { isLabels: false }, quietTask);
    expectClose(cortex!.vertices, [...IN_SCANNER.vertices, ...IN_SCANNER.vertices], 1e-6);
  });
});

describe("surface RAS", () => {
  test("is kept unless the study says otherwise, with a warning where it mirrors the head", async () => {
    const [plain, mirrored] = await Promise.all(
      [AXES.oblique, AXES["left-handed to FreeSurfer"]].map((axes) => studyOf(withFooter(axes), {})),
    );
    expectClose((await plain.mesh()).vertices, inSurfaceRas(AXES.oblique).vertices, 1e-7);
    expect(plain.task).toMatchObject({ warnings: [], notes: [expect.stringMatching(/a turn of 12° .* stays in/)] });
    await mirrored.mesh();
    expect(mirrored.task.warnings).toEqual([expect.stringMatching(/mirror image/)]);
  });

  test("is not put under an MRI without a word on the frame", async () => {
    const { mesh } = await studyOf(withFooter(CONFORMED), { mri: "T1.mgz" });
    expect(await refusalOf(mesh)).toMatch(/off scanner RAS by \(2.0, -18.0, 10.0\) mm.*"frame"/);
  });

  test("is not left in silence when the file does not say where it lies", async () => {
    const { mesh, task } = await studyOf(freeSurferSurface(IN_SCANNER), { frame: "scanner" });
    await mesh();
    expect(task.warnings).toEqual([expect.stringMatching(/was not moved/)]);
  });

  test("with axes that span no space is refused", async () => {
    const { mesh } = await studyOf(withFooter([CONFORMED[0], CONFORMED[0], CONFORMED[2]]), {});
    expect(await refusalOf(mesh)).toMatch(/not three unit vectors/);
  });
});

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const STUBS: Record<string, (target: string) => Content> = {
  Samba: (target) => `XSym\n${String(target.length).padStart(4, "0")}\n${"0f".repeat(16)}\n${target}\n`.padEnd(1067),
  Cygwin: (target) => Buffer.concat([Buffer.from("!<symlink>"), utf16(`\ufeff${target}\0`)]),
  "old Cygwin": (target) => `!<symlink>${target}\0`,
  "Services for Unix": (target) => Buffer.concat([Buffer.from("IntxLNK\x01"), utf16(target)]),
  Git: (target) => target,
};

describe("links that became stubs", () => {
  const ball = (radius: number) => freeSurferSurface(icosphere(1, radius));
  const radiusOf = ({ vertices }: { vertices: Float64Array }) =>
    Math.round(1e3 * Math.hypot(...subtract(pointsOf(vertices)[0], CENTRE)));
  async function subjectOf(contents: Record<string, Content>, prepare?: (folder: string) => void) {
    const [folder, task] = [folderOf({ "mri/orig.mgz": t1Along(CONFORMED), ...contents }), listeningTask()];
    prepare?.(folder);
    return { ...(await readAnatomy(nodeFiles, folder, { isLabels: false }, task)), warnings: task.warnings };
  }

  test.each(Object.entries(STUBS))(
    "%s's are followed, also when they name another computer's path",
    async (_, stub) => {
      const layers = ["inner_skull", "outer_skull", "outer_skin"].flatMap((name, k) => [
        [`bem/${name}.surf`, stub(`${k ? "/data/subjects/s1/bem/" : ""}mine/${name}`)],
        [`bem/mine/${name}`, ball(0.06 + 0.005 * k)],
      ]);
      const { surfaces, cortex, warnings } = await subjectOf({
        ...Object.fromEntries(layers),
        "mri/T1.mgz": stub("orig.mgz"),
        "surf/lh.pial": stub("lh.pial.T1"),
        "surf/lh.pial.T1": ball(0.05),
        "surf/lh.pial.T2": ball(0.045),
        "surf/rh.pial": ball(0.03),
      });
      expect([...surfaces!.map(({ value }) => radiusOf(value)), radiusOf(cortex!), warnings]).toEqual([
        60,
        65,
        70,
        50,
        [],
      ]);
    },
  );

  test("one that leads nowhere is named, and the pial surface beside it is taken", async () => {
    const contents = {
      "surf/lh.pial": STUBS.Samba("gone.T2"),
      "surf/lh.pial.T1": ball(0.05),
      "surf/rh.pial.T1": ball(0.03),
    };
    const { cortex, warnings } = await subjectOf(contents, (folder) =>
      symlinkSync("gone", join(folder, "surf/rh.pial")),
    );
    expect(radiusOf(cortex!)).toBe(50);
    expect(warnings).toEqual([
      expect.stringMatching(/lh.pial: .*stub.*"gone.T2", is not there/),
      expect.stringMatching(/rh.pial: This is a link to a file that is not there/),
    ]);
  });

  test("an image may be one", async () => {
    const files = memoryFiles({ "T1.mgz": STUBS.Samba("orig/001.mgz"), "orig/001.mgz": t1Along(CONFORMED) });
    expect(await readVolume(files, "T1.mgz", quietTask)).toEqual(await readVolume(files, "orig/001.mgz", quietTask));
  });

  test("a study may name one, and a loop of them is refused", async () => {
    const files = memoryFiles({
      "lh.pial": STUBS.Cygwin("lh.pial.T1"),
      "lh.pial.T1": ball(0.05),
      "a.surf": "b.surf",
      "b.surf": "a.surf",
    });
    expect((await readMesh(files, "lh.pial", quietTask)).vertices.length).toBe(3 * 42);
    expect(await refusalOf(() => readMesh(files, "a.surf", quietTask))).toMatch(/form a loop/);
  });
});
