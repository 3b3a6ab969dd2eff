// Which unknowns each dual operator stands against, and how the conductivities scale it.
import { pickPoints } from "../../../geometry/bounds.js";
import { determinant } from "../../../geometry/matrix3.js";
import { areaVector, type Mesh } from "../../../geometry/mesh.js";
import { normalize, type Vec3 } from "../../../geometry/vector.js";
import { bucketed } from "../../../math/groups.js";
import { conductivityAlong, type Conductivity } from "../../../model/conductivity.js";
import { headMesh, type Head } from "../../../model/head.js";
import { connectedPieces } from "../conductors.js";
import type { CauchyUnknowns } from "../formulation.js";

export interface Part {
  readonly mesh: Mesh;
  readonly currents: boolean;
  /** For each vertex, or with currents each triangle: its unknown, and the factor that makes N·S an identity there. */
  readonly unknowns: Int32Array;
  readonly factors: Float64Array;
}

/** The isotropic conductivity that a flat interface with this normal feels, averaged over directions in it. */
function feltAcross(conductivity: Conductivity, normal: Vec3): number {
  if (conductivity.kind === "shell") return Math.sqrt(conductivity.radial * conductivity.tangential);
  const across = conductivityAlong(conductivity, normal);
  return conductivity.kind === "tensor" ? (across * determinant(conductivity.tensor)) ** 0.25 : across;
}

/** Currents go patch by patch. Potentials are continuous, so they go by connected pieces of all the surfaces. */
export function partsOf(head: Head, { potentials, currents }: CauchyUnknowns): Part[] {
  const whole = headMesh(head);
  const { setOf, count } = connectedPieces(head);
  // For each triangle, the sums over its two sides of σ and of 1/σ. A shell of finite elements adds nothing to S.
  const [conductances, resistances] = [0, 1].map(() => new Float64Array(whole.surfaceOf.length));
  whole.surfaceOf.forEach((surface, t) => {
    for (const tissue of [head.surfaces[surface].inside, head.surfaces[surface].outside]) {
      const { conductivity } = head.tissues[tissue];
      const felt =
        conductivity.kind === "isotropic"
          ? conductivity.value
          : feltAcross(conductivity, normalize(areaVector(whole, t)));
      conductances[t] += felt;
      if (conductivity.kind !== "shell") resistances[t] += 1 / felt;
    }
  });
  const compact = (triangles: Int32Array): { mesh: Mesh; vertices: number[] } => {
    const numbers = new Map<number, number>();
    const renumbered = new Uint32Array(3 * triangles.length).map((_, k) => {
      const vertex = whole.triangles[3 * triangles[Math.floor(k / 3)] + (k % 3)];
      return numbers.getOrInsert(vertex, numbers.size);
    });
    const vertices = [...numbers.keys()];
    return { mesh: { vertices: pickPoints(head.vertices, vertices), triangles: renumbered }, vertices };
  };
  const listsBy = (keys: ArrayLike<number>, keyCount: number): Int32Array[] => {
    const { starts, items } = bucketed(keys, keyCount);
    return Array.from({ length: keyCount }, (_, key) => items.subarray(starts[key], starts[key + 1]));
  };

  const pieces = listsBy(
    whole.surfaceOf.map((_, t) => setOf[whole.triangles[3 * t]]),
    count,
  );
  const potentialParts = pieces
    .filter((triangles) => triangles.length > 0)
    .map((triangles) => {
      const { mesh, vertices } = compact(triangles);
      const [sums, counts] = [new Float64Array(vertices.length), new Float64Array(vertices.length)];
      mesh.triangles.forEach((vertex, k) => {
        sums[vertex] += conductances[triangles[Math.floor(k / 3)]];
        counts[vertex]++;
      });
      return {
        mesh,
        currents: false,
        unknowns: Int32Array.from(vertices, (v) => potentials[v]),
        factors: sums.map((sum, v) => (4 * counts[v]) / sum),
      };
    });
  const currentParts = listsBy(whole.surfaceOf, head.surfaces.length).flatMap((triangles, surface) => {
    const first = currents[surface];
    if (first === undefined) return [];
    const factors = Float64Array.from(triangles, (t) => -4 / resistances[t]);
    return [{ mesh: compact(triangles).mesh, currents: true, unknowns: triangles.map((_, k) => first + k), factors }];
  });
  return [...currentParts, ...potentialParts];
}
