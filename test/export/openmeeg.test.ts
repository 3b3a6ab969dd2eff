import { expect, test } from "vitest";
import { encodeLeadfield, leadfieldOutputs } from "../../core/formats/leadfields/index.js";
import { readOpenMeegHead } from "../../core/formats/openmeeg/geom.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { centroid, signedVolume, triangleCount, type Mesh } from "../../core/geometry/mesh.js";
import { buildHead, type DeclaredSurface } from "../../core/head/build.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import type { Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { memoryFiles } from "../formats/support.js";
import { listeningTask } from "../support/run.js";
import { LEADFIELD } from "./fixtures.js";

const isotropic = (value: number): Conductivity => ({ kind: "isotropic", value });
const ball = (radius: number, inside: string, outside: string, x = 0): DeclaredSurface => {
  const { vertices, triangles } = icosphere(1, radius);
  return {
    name: `${inside} ${radius} ${x}`,
    inside,
    outside,
    mesh: { vertices: vertices.map((v, i) => v + (i % 3 === 0 ? x : 0)), triangles },
  };
};

/** Writes the head, and gives the text of its .geom and, for each mesh read back, the conductivities on its two sides. */
async function exported(head: Head) {
  const contents = Object.fromEntries(
    encodeLeadfield("h.geom", LEADFIELD, { head }, quietTask).map(({ path, bytes }) => [path, bytes]),
  );
  const { tissues, surfaces } = await readOpenMeegHead(memoryFiles(contents), "h.geom", undefined, quietTask);
  surfaces.sort((a, b) => a.name.localeCompare(b.name));
  const sides = surfaces.map(({ inside, outside }) => [tissues[inside] ?? 0, tissues[outside] ?? 0].sort());
  return { geom: Buffer.from(contents["h.geom"]).toString(), sides, meshes: surfaces.map(({ mesh }) => mesh) };
}

test("a tissue in several pieces, side by side or within each other, becomes several domains", async () => {
  const tissues = {
    eye: isotropic(1.5),
    brain: isotropic(0.3),
    "compact bone": isotropic(0.005),
    marrow: isotropic(0.02),
  };
  const surfaces = [
    ball(0.1, "compact bone", "air"),
    ball(0.09, "marrow", "compact bone"),
    ball(0.08, "compact bone", "marrow"),
    ball(0.07, "brain", "compact bone"),
    ball(0.01, "eye", "brain", -0.03),
    ball(0.012, "eye", "brain", 0.03),
  ];
  const head = buildHead(tissues, surfaces, quietTask);
  const { geom, sides, meshes } = await exported(head);
  expect(geom).toMatch(/^Domain air: \+\w+$[^]*^Domain brain: -\w+ \+\w+ \+\w+$/m);
  expect(geom).toMatch(/^Interfaces 6$[^]*^Domains 7$/m);
  expect(sides).toEqual([
    [0, 0.005],
    [0.005, 0.02],
    [0.005, 0.02],
    [0.005, 0.3],
    [0.3, 1.5],
    [0.3, 1.5],
  ]);
  expect(meshes.map((mesh) => Math.abs(signedVolume(mesh)))).toEqual(
    surfaces.map(({ mesh }) => expect.closeTo(signedVolume(mesh), 9)),
  );
});

test("patches that meet along a junction become interfaces of several meshes", async () => {
  // An octahedron, cut at its equator.
  const vertices = Float64Array.of(1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0).map(
    (x) => 0.06 * x,
  );
  const fan = (apex: number): Mesh => ({
    vertices,
    triangles: Uint32Array.from([0, 1, 2, 3].flatMap((i) => [i, (i + 1) % 4, apex])),
  });
  const head = buildHead(
    { north: isotropic(1), south: isotropic(2), scalp: isotropic(3) },
    [
      { name: "north", mesh: fan(4), inside: "north", outside: "scalp", unordered: true },
      { name: "south", mesh: fan(5), inside: "south", outside: "scalp", unordered: true },
      { name: "cut", mesh: fan(6), inside: "south", outside: "north", unordered: true },
      ball(0.1, "scalp", "air"),
    ],
    quietTask,
  );
  const { geom, sides, meshes } = await exported(head);
  expect(geom).toMatch(/^Interfaces 4$[^]*^Domains 4$/m);
  expect(sides).toEqual([
    [1, 3],
    [2, 3],
    [1, 2],
    [0, 3],
  ]);
  expect(meshes.map((mesh) => [triangleCount(mesh), Math.sign(centroid(mesh, 0)[2])]).slice(0, 3)).toEqual([
    [4, 1],
    [4, -1],
    [4, 0],
  ]);
});

test("an anisotropic head is not passed off as an isotropic one", () => {
  const head = buildHead(
    { brain: isotropic(0.3), skull: { kind: "shell", radial: 0.004, tangential: 0.04 } },
    [ball(0.08, "brain", "skull"), ball(0.09, "skull", "air")],
    quietTask,
  );
  expect(() => leadfieldOutputs("h.geom", undefined, { head })).toThrow(/cannot describe.*anisotropic/);
  const task = listeningTask();
  const written = encodeLeadfield("h.mat", LEADFIELD, { head, format: "openmeeg" }, task).map(({ path }) => path);
  expect([written, task.warnings.length]).toEqual([["h.mat", "h.mat.json", "h.patches", "h.dip"], 1]);
});
