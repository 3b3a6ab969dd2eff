import { InputError } from "../../errors.js";
import { extent, meanPoint } from "../../geometry/bounds.js";
import { meshEdges } from "../../geometry/edges.js";
import { icosphere } from "../../geometry/icosphere.js";
import { signedVolume, type Mesh } from "../../geometry/mesh.js";
import { edgeLength, refineTo } from "../../geometry/remesh/refine.js";
import type { Vec3 } from "../../geometry/vector.js";
import { median } from "../../math/statistics.js";
import { headMesh, type Head } from "../../model/head.js";
import { quietTask, type Task } from "../../task.js";
import { inMm, placeInMm } from "../../units.js";
import { buildHead } from "../build.js";
import { unitHint } from "../checks/sizes.js";
import { locatorOf } from "../locate.js";
import { tissueVolume } from "../measure.js";
import { carve, type Carving } from "./carve.js";

/** A lesion or a cavity, in metres. */
export interface Lesion extends Pick<Carving, "name" | "replaces" | "filling"> {
  /** A closed mesh, wound in any way, or a ball. */
  readonly shape: { readonly mesh: Mesh; readonly file: string } | { readonly center: Vec3; readonly diameter: number };
}

/** Shares of the head's size. In an adult they are 1 mm and 24 mm. */
const LEAST_SIZE = 0.005;
const LARGE_BALL = 0.12;
/** A mesh gets at least this many edges across. */
const LEAST_EDGES = 6;

/** A polyhedron of the ball's volume. */
function ball(center: Vec3, diameter: number, level: number): Mesh {
  const unit = icosphere(level);
  const radius = (diameter / 2) * Math.cbrt((4 * Math.PI) / 3 / signedVolume(unit));
  return { ...unit, vertices: unit.vertices.map((value, i) => center[i % 3] + radius * value) };
}

/** The same checks as for any surface of a head, which also wind it outward. */
function checked(mesh: Mesh, file: string): Mesh {
  const surface = { name: file, mesh, inside: "lesion", outside: "air" };
  return headMesh(buildHead({ lesion: { kind: "isotropic", value: 1 } }, [surface], quietTask, { file, isPart: true }));
}

/** Fills what the shape holds of the replaced tissues. Where it reaches into others, their surfaces clip it. */
export function cutLesion(head: Head, lesion: Lesion, file: string, task: Task): Head {
  const { name, shape: given, replaces, filling } = lesion;
  const { size } = locatorOf(head);
  const across = "mesh" in given ? extent(given.mesh.vertices) : given.diameter;
  if (across < LEAST_SIZE * size || across > 2 * size)
    throw new InputError({
      file: "mesh" in given ? given.file : file,
      cause: `The ${name} is ${inMm(across)} across, in a head of ${inMm(size)}.${unitHint(across, size / 10)}`,
      remedy: "Check its unit.",
    });
  const mesh =
    "mesh" in given ? checked(given.mesh, given.file) : ball(given.center, across, across > LARGE_BALL * size ? 3 : 2);
  const shape = refineTo(mesh, () => (1.5 * across) / LEAST_EDGES);
  const edges = meshEdges(shape);
  const edge = median(Array.from({ length: edges.count }, (_, e) => edgeLength(shape, edges, e)));
  const carved = carve(head, { name, shape, focus: shape, edge, replaces, filling }, file);

  const cm3 = (volume: number): string => `${Number((volume * 1e6).toPrecision(3))} cm³`;
  const filled = replaces.reduce((sum, tissue) => {
    const after = carved.tissues.findIndex((each) => each.name === head.tissues[tissue].name);
    return sum + tissueVolume(head, tissue) - tissueVolume(carved, after);
  }, 0);
  task.note(
    `Filled ${cm3(filled)} of the ${cm3(signedVolume(shape))} of the ${name}, ` +
      `at ${placeInMm(meanPoint(mesh.vertices))}, with "${filling.name}".`,
  );
  return carved;
}
