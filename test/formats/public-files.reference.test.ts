import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readElectrodes } from "../../core/formats/electrodes/index.js";
import { readGmsh } from "../../core/formats/meshes/gmsh.js";
import { parseMeshes, readMesh, readMeshes } from "../../core/formats/meshes/index.js";
import { readOpenMeegHead } from "../../core/formats/openmeeg/geom.js";
import { readSources } from "../../core/formats/sources/index.js";
import { bounds } from "../../core/geometry/bounds.js";
import { signedVolume, triangleCount, vertexCount } from "../../core/geometry/mesh.js";
import { norm, pointAt, scale } from "../../core/geometry/vector.js";
import { landmarkNamed } from "../../core/model/landmarks.js";
import { quietTask } from "../../core/task.js";
import { METRES_PER } from "../../core/units.js";
import { nodeFiles as files } from "../../host/files.js";
import { sharedPath } from "../../testbed/machine.js";
import { noShared } from "../support/needs.js";
import { expectClose } from "./support.js";

describe.skipIf(noShared())("public files", () => {
  const data = (path: string) => sharedPath("data", path);
  function expectedFor(pattern: RegExp) {
    const all = JSON.parse(readFileSync(data("formats/expected.json"), "utf8")).files;
    const names = Object.keys(all).filter((name) => pattern.test(name));
    expect(names.length).toBeGreaterThan(3);
    return names.map((name) => ({ ...all[name], path: data(`formats/${name}`) }));
  }

  test("surfaces read as their references say", async () => {
    for (const expected of expectedFor(/^meshes\/.*(?<!\.msh|\.bnd)$/)) {
      const [mesh] = (await parseMeshes(files, expected.path)).meshes;
      const { low, high } = bounds(mesh.vertices);
      expect([vertexCount(mesh), triangleCount(mesh)], expected.path).toEqual([
        expected.distinctVertices ?? expected.vertices,
        expected.faces,
      ]);
      expect([...mesh.triangles.subarray(0, 3)], expected.path).toEqual(expected.firstFaceZeroBased);
      expectClose(
        [...pointAt(mesh.vertices, 0), ...low, ...high],
        [...expected.firstVertex, ...expected.min, ...expected.max],
        1e-5,
      );
    }
    const asa = await readMesh(files, data("formats/meshes/standard_skin_1222-1.bnd"), quietTask);
    expect([vertexCount(asa), triangleCount(asa), asa.unit]).toEqual([1222, 2440, "mm"]);
  });

  test("tetrahedra read as their references say", async () => {
    for (const expected of expectedFor(/\.msh$/)) {
      const { vertices, tags, surfaces } = readGmsh(await files.read(expected.path), expected.path);
      const triangles = [...surfaces.values()].flat().length / 3;
      expect([vertices.length / 3, tags.length, triangles]).toEqual([
        expected.vertices,
        expected.cells.tetra,
        expected.cells.triangle ?? 0,
      ]);
      expect(pointAt(vertices, 0)).toEqual(expected.firstVertex);
      expect(new Set([...tags, ...[...surfaces.keys()].map(Number)])).toEqual(new Set(expected.physicalTags));
    }
  });

  test("electrodes read as their references say", async () => {
    for (const expected of expectedFor(/^electrodes\/|\.elp$/)) {
      const { names, positions, fiducials, unplaced, unit } = await readElectrodes(files, expected.path, quietTask);
      // References that were read as plain text count every row, the fiducials and those without a position too.
      const listed: string[] | undefined = expected.names ?? expected.eegNames;
      if (listed)
        expect(names, expected.path).toEqual(listed.filter((name) => names.includes(name) || !landmarkNamed(name)));
      else
        expect(
          names.length + unplaced!.length + (/bids/.test(expected.path) ? 0 : Object.keys(fiducials).length),
          expected.path,
        ).toBe(expected.count);

      for (const [name, position] of Object.entries<[number, number, number]>(expected.positionsMetres ?? {})) {
        const ours = pointAt(positions, names.indexOf(name));
        // Where the file has no unit, or only a unit sphere, the reference has a size of its own.
        const metres = unit && !expected.path.endsWith(".csd") ? METRES_PER[unit] : norm(position) / norm(ours);
        expectClose(scale(ours, metres), position, 1e-5);
      }
    }
  });

  test.each([
    ["heads/sample/sample-1280-1280-1280-bem.fif", [642, 642, 642], "m", 1],
    ["heads/sample/sample-320-320-320-bem-sol.fif", [162, 162, 162], "m", 1],
    ["heads/sample/lh.white_approx", [34415], "mm", 1],
    ["heads/fsaverage/fsaverage-head.fif", [2033], "m", 1],
    ["heads/fsaverage/pial_left.gii.gz", [10242], "mm", 1],
    ["heads/icbm152/tess_head.mat", [1082], "m", -1],
    ["heads/icbm152/tess_innerskull.mat", [642], "m", -1],
    ["heads/sample_openmeeg/inner_skull.tri", [642], undefined, -1],
  ])("%s has the vertices, unit and winding that its notes give", async (path, counts, unit, winding) => {
    const meshes = await readMeshes(files, data(path));
    expect(meshes.map((mesh) => [vertexCount(mesh), mesh.unit, Math.sign(signedVolume(mesh))])).toEqual(
      counts.map((count) => [count, unit, winding]),
    );
  });

  test("every OpenMEEG head has a conductivity on each side of each mesh", async () => {
    const paths = readdirSync(data("heads"), { recursive: true, encoding: "utf8" }).filter((path) =>
      /\d\.geom(_v2)?$/.test(path),
    );
    expect(paths).toHaveLength(19);
    for (const path of paths) {
      const { tissues, surfaces } = await readOpenMeegHead(files, data(`heads/${path}`), undefined, quietTask);
      expect(new Set(surfaces.flatMap(({ inside, outside }) => [inside, outside]))).toEqual(
        new Set(["air", ...Object.keys(tissues)]),
      );
    }
    expect(
      (await readSources(files, data("heads/sample_openmeeg/mne_sample_ico3.dip"), quietTask)).positions,
    ).toHaveLength(1284 * 3 * 3);
    expect(
      (await readElectrodes(files, data("heads/sample_openmeeg/mne_sample_ico3.patches"), quietTask)).names,
    ).toHaveLength(59);
  });
});
