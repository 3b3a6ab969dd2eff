import { applyMatrix, matrixOf, symmetricEigen, type Matrix3 } from "../geometry/matrix3.js";
import { dot, type Vec3 } from "../geometry/vector.js";

/** In S/m. */
export type Conductivity =
  | { readonly kind: "insulator" }
  | { readonly kind: "isotropic"; readonly value: number }
  | { readonly kind: "tensor"; readonly tensor: Matrix3 }
  /** A layer that conducts differently across and along itself. */
  | { readonly kind: "shell"; readonly radial: number; readonly tangential: number };

/** Least first. An insulator has none. */
export function principalValues(conductivity: Conductivity): readonly number[] {
  if (conductivity.kind === "tensor") return symmetricEigen(conductivity.tensor).values;
  if (conductivity.kind === "shell") return [conductivity.radial, conductivity.tangential].sort((a, b) => a - b);
  return conductivity.kind === "isotropic" ? [conductivity.value] : [];
}

/** A tissue's conductivity along a unit vector. A shell, whose axes turn, gives its mean. */
export function conductivityAlong(conductivity: Conductivity, direction: Vec3): number {
  if (conductivity.kind === "tensor") return dot(direction, applyMatrix(conductivity.tensor, direction));
  if (conductivity.kind === "shell") return Math.cbrt(conductivity.radial * conductivity.tangential ** 2);
  return conductivity.kind === "isotropic" ? conductivity.value : 0;
}

/** One that conducts `factor` times as well in every direction. */
export function multiplied(conductivity: Conductivity, factor: number): Conductivity {
  switch (conductivity.kind) {
    case "insulator":
      return conductivity;
    case "isotropic":
      return { ...conductivity, value: factor * conductivity.value };
    case "tensor":
      return { ...conductivity, tensor: matrixOf((i, j) => factor * conductivity.tensor[i][j]) };
    case "shell":
      return { ...conductivity, radial: factor * conductivity.radial, tangential: factor * conductivity.tangential };
  }
}
