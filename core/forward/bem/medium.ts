import type { Affine } from "../../geometry/affine.js";
import { bounds } from "../../geometry/bounds.js";
import { applyMatrix, determinant, IDENTITY, mapEigenvalues, type Matrix3 } from "../../geometry/matrix3.js";
import { add, scale } from "../../geometry/vector.js";
import type { Head } from "../../model/head.js";

/**
 * A tissue with the tensor σ is isotropic, with conductivity m = (det σ)^⅓, after the map x → √m σ^(−½) x.
 * The map also moves the head to the origin, where single precision is finest.
 */
export interface Medium {
  /** One and the same object for all isotropic tissues, which therefore share their integrals. */
  readonly map: Affine;
  readonly conductivity: number;
}

/** For each tissue, its medium. Insulators and shells have no Green's function, and so have none. */
export function mediaOf(head: Head): (Medium | undefined)[] {
  const { low, high } = bounds(head.vertices);
  const toOrigin = scale(add(low, high), -0.5);
  const centred = (linear: Matrix3): Affine => ({ linear, shift: applyMatrix(linear, toOrigin) });
  const isotropic = centred(IDENTITY);
  return head.tissues.map(({ conductivity }) => {
    if (conductivity.kind === "isotropic") return { map: isotropic, conductivity: conductivity.value };
    if (conductivity.kind !== "tensor") return undefined;
    const mean = Math.cbrt(determinant(conductivity.tensor));
    return {
      map: centred(mapEigenvalues(conductivity.tensor, (value) => Math.sqrt(mean / value))),
      conductivity: mean,
    };
  });
}
