// The exact series, for a head whose surfaces are concentric spheres. It shares nothing with the boundary elements, and
// so serves to judge them.
import { InputError } from "../../errors.js";
import { sphereCentre } from "../../geometry/sphere.js";
import { distance, normalize, pointAt, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { mean } from "../../math/rows.js";
import { headMesh, OUTSIDE } from "../../model/head.js";
import { sensorsOf, type Model } from "../../model/model.js";
import { sourceCount } from "../../model/sources.js";
import type { ForwardMethod } from "../method.js";
import { seriesGain, type Sphere } from "./series.js";

/** A vertex may miss its sphere by this share of the radius, as files round their numbers. */
const ROUNDNESS = 1e-4;
/** For one sensor and one source, on the machine of docs/benchmarks.md. */
const SECONDS_PER_PAIR = 3e-6;

function cannotModel(what: string): InputError {
  return new InputError({
    file: "head",
    cause: `The sphere series cannot model ${what}.`,
    remedy: "Use boundary elements.",
  });
}

/** The spheres through the surfaces' vertices, innermost first; and each surface's radius, in the head's order. */
function spheresOf({ head, sources }: Model): { centre: Vec3; spheres: Sphere[]; radii: number[] } {
  if (head.fibers?.length) throw cannotModel("fibres");
  const points = head.surfaces.map(({ triangles }) =>
    [...new Set(triangles)].map((vertex) => pointAt(head.vertices, vertex)),
  );
  const centre = sphereCentre(points[0]);
  const radii = points.map((own, surface) => {
    const distances = own.map((point) => distance(point, centre));
    const radius = mean(distances);
    if (distances.every((each) => Math.abs(each - radius) <= ROUNDNESS * radius)) return radius;
    throw cannotModel(`"${head.surfaces[surface].name}", which is not a sphere about the head's centre`);
  });
  const nested = head.surfaces
    .map((surface, k) => ({ ...surface, radius: radii[k] }))
    .sort((a, b) => a.radius - b.radius);
  const spheres = nested.map(({ inside, outside, radius }, k): Sphere => {
    const { name, conductivity } = head.tissues[inside];
    if (outside !== (nested.at(k + 1)?.inside ?? OUTSIDE)) throw cannotModel(`"${name}", which is not a whole shell`);
    if (conductivity.kind === "isotropic") return { radius, conductivity: conductivity.value };
    if (conductivity.kind !== "shell" || k === 0) throw cannotModel(`the conductivity of "${name}"`);
    return { radius, conductivity: conductivity.radial, tangential: conductivity.tangential };
  });
  if (sources.tissues.some((tissue) => tissue !== nested[0].inside))
    throw cannotModel("sources outside the innermost sphere");
  return { centre, spheres, radii };
}

export const sphereSeries = {
  routines: {},
  predict(model) {
    spheresOf(model);
    const pairs = sensorsOf(model).length * sourceCount(model);
    return { seconds: SECONDS_PER_PAIR * pairs, bytes: 24 * pairs };
  },
  solve(model) {
    const { centre, spheres, radii } = spheresOf(model);
    const { surfaceOf } = headMesh(model.head);
    // A flat triangle lies inside its sphere, so an electrode on one is moved out to it.
    const places = sensorsOf(model).flatMap(({ position, contact }) => {
      const offset = subtract(position, centre);
      return contact.kind === "volume" ? offset : scale(normalize(offset), radii[surfaceOf[contact.triangle]]);
    });
    return {
      stats: { spheres },
      gradientAt: ({ positions }) =>
        seriesGain(
          spheres,
          Float64Array.from(places),
          positions.map((value, i) => value - centre[i % 3]),
        ),
    };
  },
} satisfies ForwardMethod;
