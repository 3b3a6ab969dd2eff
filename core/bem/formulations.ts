import type { Formulation } from "./formulation.js";
import { adjointDoubleLayer, adjointDoubleLayerP0 } from "./formulations/adjoint-double-layer.js";
import { doubleLayerP0 } from "./formulations/double-layer-p0.js";
import { doubleLayer } from "./formulations/double-layer.js";
import { indirect } from "./formulations/indirect.js";
import { symmetric } from "./formulations/symmetric.js";

export const FORMULATIONS = {
  symmetric,
  indirect,
  "double-layer": doubleLayer,
  "adjoint-double-layer": adjointDoubleLayer,
  "double-layer-p0": doubleLayerP0,
  "adjoint-double-layer-p0": adjointDoubleLayerP0,
} as const satisfies Record<string, Formulation>;
