import { expect, test } from "vitest";
import { crossingPairs } from "../../core/geometry/crossings.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { signedVolume, type Mesh } from "../../core/geometry/mesh.js";
import { pointAt } from "../../core/geometry/vector.js";
import { buildHead, declaration } from "../../core/head/build.js";
import { locatorOf } from "../../core/head/locate.js";
import { tissueVolume } from "../../core/head/measure.js";
import { smoothHead } from "../../core/head/smooth.js";
import { quietTask } from "../../core/task.js";
import { sphereHead, sphereSurfaces, sphereTissues, THREE_LAYERS } from "../../testbed/heads.js";
import { listeningTask } from "../support/run.js";
import { box, lumpy, splitBall } from "../support/shapes.js";

const SURFACES = sphereSurfaces(THREE_LAYERS, 2);
const headOf = (...meshes: Mesh[]) =>
  buildHead(
    sphereTissues(THREE_LAYERS),
    SURFACES.map((s, k) => ({ ...s, mesh: meshes[k] ?? s.mesh })),
    quietTask,
  );

test("the facets of a surface with bumps and hollows come to enclose its true volume", () => {
  const head = headOf(...sphereSurfaces(THREE_LAYERS, 3).map(({ mesh }) => lumpy(mesh)));
  const smooth = smoothHead(head, quietTask);
  THREE_LAYERS.forEach(({ radius }, k) => {
    const [fine, finer] = [3, 4].map((level) => signedVolume(lumpy(icosphere(level, radius))));
    const truth = finer + (finer - fine) / 3;
    const [before, after] = [head, smooth].map(({ vertices, surfaces }) => signedVolume({ vertices, ...surfaces[k] }));
    expect(Math.abs(after - truth)).toBeLessThan(Math.abs(before - truth) / 10);
  });
});

test("a box keeps its edges and flat faces", () => {
  const head = headOf(...[0.05, 0.055, 0.06].map((r) => box([-r, -r, -r], [r, r, r], 4)));
  const { vertices } = smoothHead(head, quietTask);
  expect(vertices.length).toBeGreaterThan(head.vertices.length);
  const reaches = Array.from({ length: vertices.length / 3 }, (_, v) =>
    Math.max(...pointAt(vertices, v).map(Math.abs)),
  );
  expect(new Set(reaches.map((reach) => Math.round(reach * 1e9) / 1e6))).toEqual(new Set([50, 55, 60]));
});

test("a junction stays closed, and the wall at it flat", () => {
  const { north, south, cut } = splitBall(0.08, 10);
  const patches = [
    { name: "north", mesh: north, inside: "brain", outside: "air" },
    { name: "south", mesh: south, inside: "scalp", outside: "air" },
    { name: "cut", mesh: cut, inside: "brain", outside: "scalp" },
  ];
  const { tissues, surfaces } = declaration(
    smoothHead(buildHead(sphereTissues(THREE_LAYERS), patches, quietTask), quietTask),
  );
  const lacking = (volume: number) => Math.abs((2 / 3) * Math.PI * 0.08 ** 3 - volume);
  expect(lacking(tissueVolume(buildHead(tissues, surfaces, quietTask), 1))).toBeLessThan(
    lacking(Math.abs(signedVolume(north))) / 2,
  );
  expect(surfaces[2].mesh.vertices.filter((z, i) => i % 3 === 2 && Math.abs(z) > 1e-12)).toHaveLength(0);
});

test("a surface is held back from one that it would cross", () => {
  const r = 0.0501;
  const task = listeningTask();
  const smooth = smoothHead(headOf(icosphere(1, 0.05), box([-r, -r, -r], [r, r, r], 3)), task);
  expect(crossingPairs(locatorOf(smooth).tree)).toEqual([]);
  expect(task.notes[0]).toMatch(/held \d+ vertices back/);
});

test("even a head of one layer gets at most twice the unknowns", () => {
  const count = smoothHead(sphereHead([{ radius: 0.09, conductivity: 0.33 }], 3), quietTask).vertices.length / 3;
  expect(count).toBeGreaterThan(642);
  expect(count).toBeLessThanOrEqual(2 * 642);
});
