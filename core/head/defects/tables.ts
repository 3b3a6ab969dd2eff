import { meanPoint, pickPoints } from "../../geometry/bounds.js";
import { areaVector, centroid, triangleCount } from "../../geometry/mesh.js";
import { TriangleTree } from "../../geometry/triangle-tree.js";
import { dot, subtract } from "../../geometry/vector.js";
import { conducts, OUTSIDE, type Head } from "../../model/head.js";

/** The two faces of the skull. */
export interface Tables {
  readonly outer: TriangleTree;
  readonly inner: TriangleTree;
}

/**
 * Parts the skull's boundary by whether it faces away from the skull's middle. The tissue beyond would not tell, as
 * scalp and brain may meet in a foramen. The walls of enclosed air, such as a sinus, belong to neither table.
 */
export function skullTables({ vertices, surfaces, tissues }: Head, names: readonly string[]): Tables {
  const isSkull = tissues.map(({ name }) => names.includes(name));
  const isSinus = tissues.map((tissue, k) => k !== OUTSIDE && !isSkull[k] && !conducts(tissue));
  const boundary = surfaces.filter(
    ({ inside, outside }) => isSkull[inside] !== isSkull[outside] && !isSinus[inside] && !isSinus[outside],
  );
  const all = boundary.flatMap(({ triangles }) => [...triangles]);
  const middle = meanPoint(pickPoints(vertices, all));
  const [outer, inner]: number[][] = [[], []];
  for (const { inside, triangles } of boundary) {
    const mesh = { vertices, triangles };
    const fluxes = Array.from(
      { length: triangleCount(mesh) },
      (_, t) => (isSkull[inside] ? 1 : -1) * dot(areaVector(mesh, t), subtract(centroid(mesh, t), middle)),
    );
    const net = fluxes.reduce((sum, flux) => sum + flux, 0);
    // A surface that mostly faces one way is one table, even in its folds.
    const isOneTable = Math.abs(net) > fluxes.reduce((sum, flux) => sum + Math.abs(flux), 0) / 2;
    fluxes.forEach((flux, t) =>
      ((isOneTable ? net : flux) > 0 ? outer : inner).push(...triangles.subarray(3 * t, 3 * t + 3)),
    );
  }
  const treeOf = (corners: number[]): TriangleTree =>
    new TriangleTree({ vertices, triangles: Uint32Array.from(corners) });
  return { outer: treeOf(outer), inner: treeOf(inner) };
}
