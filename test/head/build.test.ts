import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { attempt, type Problem } from "../../core/errors.js";
import { icosphere } from "../../core/geometry/icosphere.js";
import { signedVolume, type Mesh } from "../../core/geometry/mesh.js";
import { distance, norm, type Vec3 } from "../../core/geometry/vector.js";
import { joinMeshes } from "../../core/geometry/weld.js";
import { buildHead, type DeclaredSurface } from "../../core/head/build.js";
import { locatorOf } from "../../core/head/locate.js";
import { layerThicknesses, tissueVolume } from "../../core/head/measure.js";
import type { Conductivity } from "../../core/model/conductivity.js";
import { OUTSIDE, type Head } from "../../core/model/head.js";
import { quietTask } from "../../core/task.js";
import { sphereSurfaces, sphereTissues, THREE_LAYERS } from "../../testbed/heads.js";
import { listeningTask } from "../support/run.js";
import { box, keepTriangles, mapped, moved, sheet, soup, splitBall, turned } from "../support/shapes.js";

const iso = (value: number): Conductivity => ({ kind: "isotropic", value });
const TISSUES = sphereTissues(THREE_LAYERS);
const [BRAIN, SKULL, SCALP] = sphereSurfaces(THREE_LAYERS, 2);
const surface = (name: string, mesh: Mesh, inside: string, outside: string) => ({ name, mesh, inside, outside });
const build = (surfaces: DeclaredSurface[], more = {}, task = quietTask) =>
  buildHead({ ...TISSUES, ...more }, surfaces, task);
const nameAt = (head: Head, point: Vec3) => head.tissues[locatorOf(head).tissueAt(point)].name;
const volumeOf = (head: Head, name: string) =>
  tissueVolume(
    head,
    head.tissues.findIndex((t) => t.name === name),
  );
const scaled = (s: DeclaredSurface, factor: number) => ({
  ...s,
  mesh: mapped(s.mesh, (p) => p.map((x) => x * factor)),
});

function problemsOf(surfaces: DeclaredSurface[], more = {}) {
  const problems: Problem[] = [];
  attempt(problems, () => build(surfaces, more));
  return problems;
}

function warningsOf(surfaces: DeclaredSurface[], more = {}) {
  const task = listeningTask();
  build(surfaces, more, task);
  return task.warnings;
}

/** Reverses the triangles that a seed picks. */
function scrambled({ vertices, triangles }: Mesh, seed: number): Mesh {
  const flips = (t: number) => Math.sin(seed * (t + 1)) > 0;
  return {
    vertices,
    triangles: triangles.map((v, i) => (flips(Math.floor(i / 3)) ? triangles[i + 2 - 2 * (i % 3)] : v)),
  };
}

const halves = splitBall(0.087, 6);
const SPLIT = [
  surface("north", halves.north, "brain", "skull"),
  surface("south", halves.south, "south", "skull"),
  surface("cut", halves.cut, "brain", "south"),
  SKULL,
  SCALP,
];

describe("general geometry", () => {
  test("patches in any order, wound in any way and with their tissues either way round, give one head", async () => {
    const ball = Math.abs(signedVolume(halves.north));
    await fc.assert(
      fc.property(fc.shuffledSubarray(SPLIT, { minLength: 5 }), fc.nat(1000), (order, seed) => {
        const surfaces = order.map((s, k) => ({
          ...s,
          mesh: scrambled(seed % 2 ? soup(s.mesh) : s.mesh, seed),
          ...(!s.name.endsWith(".off") && (seed >> k) % 2 ? { inside: s.outside, outside: s.inside } : {}),
        }));
        const head = build(surfaces, { south: iso(0.3) });
        expect(volumeOf(head, "brain") / ball).toBeCloseTo(1, 9);
        expect(volumeOf(head, "south") / ball).toBeCloseTo(1, 9);
        expect(volumeOf(head, "skull")).toBeCloseTo(signedVolume(SKULL.mesh) - 2 * ball, 12);
        expect([0.04, -0.04, 0.096, 0.2].map((z) => nameAt(head, [0, 0, z]))).toEqual([
          "brain",
          "south",
          "scalp",
          "air",
        ]);
        expect(head.vertices.length / 3).toBe(2 * 162 + 3 * 49 - 2 * 24);
      }),
      { numRuns: 25 },
    );
  });

  test("inclusions, a tissue in pieces, an island and enclosed air", () => {
    const ball = (x: number, radius: number) => moved(icosphere(1, radius), [x, 0, 0]);
    const head = build(
      [
        surface("pair", joinMeshes([ball(-0.05, 0.02), ball(0, 0.01)]), "csf", "brain"),
        surface("island", ball(-0.05, 0.008), "brain", "csf"),
        surface("sinus", ball(0.04, 0.01), "air", "brain"),
        BRAIN,
        SKULL,
        SCALP,
      ],
      { csf: iso(1.79), unused: iso(1) },
    );
    const names = [-0.062, -0.05, -0.02, 0, 0.04].map((x) => nameAt(head, [x, 0, 0]));
    expect(names).toEqual(["csf", "brain", "brain", "csf", "enclosed air"]);
    expect(head.tissues.map(({ name }) => name)).toEqual(["air", "enclosed air", "brain", "skull", "scalp", "csf"]);
    expect(head.surfaces.filter(({ outside }) => outside === OUTSIDE).map(({ name }) => name)).toEqual(["scalp.off"]);
  });

  test("unused vertices, even absurd ones, and collapsed triangles are left out", () => {
    const mesh = {
      vertices: Float64Array.of(...SCALP.mesh.vertices, NaN, 1e9, 0),
      triangles: Uint32Array.of(...SCALP.mesh.triangles, 0, 0, 1),
    };
    const head = build([BRAIN, SKULL, { ...SCALP, mesh }]);
    expect([head.vertices.length / 3, head.surfaces[2].triangles.length / 3]).toEqual([486, 320]);
  });

  test("a head far from the origin", () => {
    const head = build([BRAIN, SKULL, SCALP].map((s) => ({ ...s, mesh: moved(s.mesh, [5, -7, 3]) })));
    expect(nameAt(head, [5, -7, 3])).toBe("brain");
  });

  test("measures the thickness of each layer", () => {
    const walls = [0.07, 0.075, 0.083].map((r) => box([-r, -r, -r], [r, r, r], 6));
    const head = build([BRAIN, SKULL, SCALP].map((s, k) => ({ ...s, mesh: walls[k] })));
    expect(layerThicknesses(head).map(({ least, median }) => [least, median].map((x) => Math.round(x * 1e6)))).toEqual([
      [5000, 5000],
      [8000, 8000],
    ]);
  });
});

describe("refusals name the file, the cause and the place", () => {
  test("a hole", () => {
    const mesh = keepTriangles(SKULL.mesh, (middle) => distance(middle, [0, 0, 0.092]) > 0.02);
    const [problem, ...others] = problemsOf([BRAIN, { ...SKULL, mesh }, SCALP]);
    expect(others).toEqual([]);
    expect(problem.file).toBe("skull.off");
    expect(problem.cause).toMatch(/open, so "scalp" and "skull" do not close: it has 1 hole of 6 edges/);
    expect(distance(problem.position!, [0, 0, 0.09])).toBeLessThan(0.003);
  });

  test("a missing patch says which tissues do not close", () => {
    const [{ cause, position }] = problemsOf(SPLIT.toSpliced(2, 1), { south: iso(0.3) });
    expect(cause).toMatch(/"brain" and "south" do not close where 2 triangles of north and south meet/);
    expect([position![2], norm(position!)].map((x) => Math.round(x * 1e3) + 0)).toEqual([0, 87]);
  });

  test("crossing surfaces, with the depth", () => {
    const mesh = mapped(BRAIN.mesh, (p) => (p[2] > 0.0869 ? [0, 0, 0.095] : p));
    const [{ file, cause, position }] = problemsOf([{ ...BRAIN, mesh }, SKULL, SCALP]);
    expect([file, position]).toEqual(["brain.off", [0, 0, 0.095]]);
    expect(cause).toMatch(/crosses skull.off .* by up to 3 mm at \(0.0, 0.0, 95.0\) mm/);
  });

  test("surfaces that cross only between their vertices", () => {
    const inner = turned(icosphere(1, 0.0875), 0.3);
    const [{ cause }] = problemsOf([{ ...BRAIN, mesh: inner }, { ...SKULL, mesh: icosphere(1, 0.088) }, SCALP]);
    expect(cause).toMatch(/crosses skull.off/);
  });

  test("every problem is reported at once", () => {
    const tangled = mapped(BRAIN.mesh, (p) => (p[2] > 0.0869 ? [0.04, 0, -0.082] : p));
    const open = keepTriangles(SCALP.mesh, (_, t) => t > 0);
    const causes = problemsOf([{ ...BRAIN, mesh: tangled }, SKULL, { ...SCALP, mesh: open }], { skull: iso(-1) });
    expect(causes.map(({ cause }) => /impossible|open|crosses itself/.exec(cause)?.[0]).slice(0, 3)).toEqual([
      "impossible",
      "open",
      "crosses itself",
    ]);
  });

  const twice = {
    ...BRAIN.mesh,
    triangles: Uint32Array.of(...BRAIN.mesh.triangles, ...BRAIN.mesh.triangles.slice(0, 3)),
  };
  const touching = mapped(BRAIN.mesh, (p) => (p[2] > 0.0869 ? [0, 0, 0.092] : p));
  const notFinite = { ...BRAIN.mesh, vertices: BRAIN.mesh.vertices.with(4, NaN) };
  test.each<[string, DeclaredSurface[], RegExp]>([
    ["a duplicate face", [{ ...BRAIN, mesh: twice }, SKULL, SCALP], /^brain.off: .*1 duplicate face/],
    ["one mesh twice", [BRAIN, { ...SKULL, mesh: BRAIN.mesh }, SCALP], /^skull.off: .*coincides with brain.off/],
    ["a shared vertex", [{ ...BRAIN, mesh: touching }, SKULL, SCALP], /touches skull.off at \(0.0, 0.0, 92.0\)/],
    ["a vertex that is no number", [{ ...BRAIN, mesh: notFinite }, SKULL, SCALP], /Vertex 1 .* not a finite/],
    ["no triangles", [{ ...BRAIN, mesh: keepTriangles(BRAIN.mesh, () => false) }, SKULL, SCALP], /no triangles/],
    ["all vertices at one point", [scaled(BRAIN, 0), SKULL, SCALP], /^brain.off: This surface is 0 mm across/],
    ["a surface in metres", [scaled(BRAIN, 1e-3), SKULL, SCALP], /^brain.off: .* in m are read as mm/],
    ["a surface in centimetres", [scaled(BRAIN, 0.1), SKULL, SCALP], /^brain.off: .* in cm are read as mm/],
    ["a surface in millimetres", [BRAIN, SKULL, scaled(SCALP, 1e3)], /^scalp.off: .* in mm are read as m\./],
    ["a head 200 m across", [BRAIN, SKULL, SCALP].map((s) => scaled(s, 1e3)), /Check the unit .*"units"/],
    ["sides swapped", [{ ...BRAIN, inside: "skull", outside: "brain" }, SKULL, SCALP], /^brain.off: .*other way round/],
    ["air inside the scalp", [BRAIN, SKULL, { ...SCALP, inside: "air", outside: "scalp" }], /other way round/],
    ["files swapped", [{ ...BRAIN, mesh: SKULL.mesh }, { ...SKULL, mesh: BRAIN.mesh }, SCALP], /borders on "scalp"/],
    ["no scalp", [BRAIN, SKULL], /^skull.off: .*borders on the air/],
    ["a layer missing", [BRAIN, SCALP], /^brain.off: .*borders on "scalp"/],
    ["a surface elsewhere", [{ ...BRAIN, mesh: moved(BRAIN.mesh, [1, 0, 0]) }, SKULL, SCALP], /^brain.off: .*the air/],
    ["a misspelt tissue", [{ ...BRAIN, outside: "skul" }, SKULL, SCALP], /Did you mean "skull"/],
    ["one tissue on both sides", [{ ...BRAIN, inside: "skull" }, SKULL, SCALP], /"skull" on both sides/],
    ["a second body", [BRAIN, SKULL, SCALP, { ...SCALP, mesh: moved(SCALP.mesh, [1, 0, 0]) }], /cut off/],
  ])("%s", (_, surfaces, message) => expect(() => build(surfaces)).toThrow(message));

  const tensor = (...rows: number[][]) => ({ kind: "tensor", tensor: rows });
  test.each<[string, object, RegExp]>([
    ["a skull of 0", { skull: iso(0) }, /^head: The tissue "skull" has a conductivity of 0[^\n]*$/],
    ["a scalp of 0", { scalp: iso(0) }, /The tissue "scalp" has a conductivity of 0/],
    ["a negative value", { skull: iso(-0.01) }, /"skull" has an impossible conductivity of -0.01 S\/m/],
    ["an absurd value", { skull: iso(1e300) }, /impossible/],
    ["conducting air", { air: iso(1) }, /"air" cannot conduct/],
    ["a shell without a radial value", { skull: { kind: "shell", radial: 0, tangential: 1 } }, /impossible/],
    ["an indefinite tensor", { brain: tensor([1, 2, 0], [2, 1, 0], [0, 0, 1]) }, /not positive definite.* -1, 1 and 3/],
    ["an asymmetric tensor", { brain: tensor([1, 0.2, 0], [0, 1, 0], [0, 0, 1]) }, /not symmetric/],
  ])("%s", (_, tissues, message) => expect(() => build([BRAIN, SKULL, SCALP], tissues)).toThrow(message));
});

describe("warnings", () => {
  test("an ordinary head has none", () => expect(warningsOf([BRAIN, SKULL, SCALP])).toEqual([]));

  test.each([
    ["m", 10, /2000 mm across, and an adult's is about 200 mm\. It is solved/],
    ["cm", 10, /10 times too large, as when numbers in mm are read as cm/],
    ["mm", 0.01, /2 mm across, and an adult's is about 200 mm\. It is solved/],
  ] as const)("an odd size blames only a slip that a study in %s can make", (units, factor, message) => {
    const task = listeningTask();
    buildHead(
      TISSUES,
      [BRAIN, SKULL, SCALP].map((s) => scaled(s, factor)),
      task,
      { units },
    );
    expect(task.warnings).toEqual([expect.stringMatching(message)]);
  });

  test("conductivities in mS/m, and a resistivity", () => {
    expect(warningsOf([BRAIN, SKULL, SCALP], { brain: iso(330) })[0]).toMatch(/"brain" .* 330 S\/m/);
    expect(warningsOf([BRAIN, SKULL, SCALP], { skull: iso(5) })[0]).toMatch(/"skull" conducts better/);
  });

  test("a skull of next to no thickness", () => {
    expect(warningsOf([{ ...BRAIN, mesh: scaled(SKULL, 0.9995).mesh }, SKULL, SCALP])).toEqual([
      expect.stringMatching(/^brain.off: The surface comes within 0.1 mm of skull.off/),
    ]);
    expect(warningsOf([{ ...BRAIN, mesh: scaled(SKULL, 0.995).mesh }, SKULL, SCALP])).toEqual([]);
  });

  test("a handle, and where it is", () => {
    const torus = sheet(16, 8, (u, v) => {
      const ring = 0.008 + 0.003 * Math.cos(2 * Math.PI * v);
      return [
        0.04 + ring * Math.cos(2 * Math.PI * u),
        ring * Math.sin(2 * Math.PI * u),
        0.003 * Math.sin(2 * Math.PI * v),
      ];
    });
    const mesh = joinMeshes([moved(icosphere(2, 0.02), [-0.04, 0, 0]), torus]);
    const [warning] = warningsOf([surface("ring", mesh, "csf", "brain"), BRAIN, SKULL, SCALP], { csf: iso(1.79) });
    const [, x] = /^ring: The surface has 1 handle.* near \((\S+),/.exec(warning)!;
    expect(Math.abs(Number(x) - 40)).toBeLessThan(11);
  });
});
