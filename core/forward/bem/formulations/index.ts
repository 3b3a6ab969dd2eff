import type { Formulation } from "../formulation.js";
import { adjointDoubleLayer, adjointDoubleLayerP0 } from "./adjoint-double-layer.js";
import { doubleLayerP0 } from "./double-layer-p0.js";
import { doubleLayer } from "./double-layer.js";
import { indirect } from "./indirect.js";
import { symmetric } from "./symmetric.js";

export const FORMULATIONS = {
  symmetric,
  indirect,
  "double-layer": doubleLayer,
  "adjoint-double-layer": adjointDoubleLayer,
  "double-layer-p0": doubleLayerP0,
  "adjoint-double-layer-p0": adjointDoubleLayerP0,
} as const satisfies Record<string, Formulation>;
