import type { Vec3 } from "../../geometry/vector.js";
import type { Head } from "../../model/head.js";
import type { Sensor } from "../../model/sensor.js";
import type { Quadrature } from "./integrals/panels.js";
import type { Medium } from "./medium.js";
import type { Layer } from "./space.js";
import type { System } from "./system.js";

/** The right-hand side for a unit current that enters at one electrode: the sum of these parts. */
export interface Load {
  readonly entries?: readonly { readonly row: number; readonly value: number }[];
  /** The potentials of these layers' functions at a point, each in its own row. */
  readonly probe?: { readonly position: Vec3; readonly medium: Medium; readonly layers: readonly Layer[] };
  /** How many times the electrode's own potential, G/m, is to be added to that of a tissue's layers. */
  readonly directShare?: (tissue: number) => number;
}

/** Where the symmetric formulation's unknowns lie, for its preconditioner. */
export interface CauchyUnknowns {
  /** For each head vertex its potential's unknown, or −1. */
  readonly potentials: Int32Array;
  /** For each surface, the unknown of its first triangle's current, if it has any. */
  readonly currents: readonly (number | undefined)[];
  /** All other unknowns, in small sets that are each preconditioned by the inverse of their own block. */
  readonly blocks: readonly Int32Array[];
}

/**
 * A head as a linear system, by reciprocity: the solution for a sensor's load gives a potential in every tissue,
 * and its gradient at a source is that sensor's leadfield. A formulation that is not symmetric gives its transpose.
 */
export interface Discretization {
  readonly system: System;
  /** For each tissue that can hold sources, its medium and the layers that make up the potential in it. */
  readonly fields: readonly ({ readonly medium: Medium; readonly layers: readonly Layer[] } | undefined)[];
  load(sensor: Sensor): Load;
  readonly cauchyUnknowns?: CauchyUnknowns;
}

/** Cheap: it computes no integral, and needs no kernels. It refuses, with an `InputError`, a head that it cannot model. */
export type Formulation = (head: Head, quadrature: Quadrature) => Discretization;
