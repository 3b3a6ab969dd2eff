// A solver works in two steps: what depends on the head alone, and is worth caching, and the solve for the sensors.
import type { BlockMatrix, Shape } from "../../../linalg/blocks.js";
import type { Matrix } from "../../../linalg/matrix.js";
import type { Head } from "../../../model/head.js";
import type { Model } from "../../../model/model.js";
import type { Progress } from "../../../parallel/team.js";
import type { Thread } from "../../../parallel/thread.js";
import type { Cost } from "../../method.js";
import type { Stages } from "../../stages.js";
import type { Discretization } from "../formulation.js";
import type { Entries } from "../integrals/entries.js";
import type { Quadrature } from "../integrals/panels.js";

export interface Equations {
  readonly head: Head;
  readonly discretization: Discretization;
  readonly quadrature: Quadrature;
  readonly tolerance: number;
}

export interface Storage {
  /** The factors or the preconditioner, and the H-matrix that every solver but the dense one iterates on. */
  readonly storedBytes: number;
  /** For HODLR, the share of that which its factors take. */
  readonly factorBytes?: number;
}

/** A matrix, and what a solver has made of it. Both are plain data, which the cache can keep. */
export interface Prepared<Factors = unknown> {
  readonly matrix: BlockMatrix<Entries>;
  readonly factors: Factors;
}

export interface RightHandSides {
  readonly b: Matrix;
  readonly tolerance: number;
  readonly guess?: Matrix;
  readonly progress?: Progress;
}

export interface Solver<Factors = unknown> {
  /** Only then has it a use for a tolerance or a guess. */
  readonly iterates: boolean;
  /** Why it cannot solve these equations, as a sentence, if it cannot. */
  objection?(discretization: Discretization, formulation: string): string | undefined;
  /** The seconds are those of one thread. */
  cost(model: Model, shape: Shape, threads: number): Cost;
  prepare(thread: Thread, matrix: BlockMatrix<Entries>, equations: Equations, stages: Stages): Factors;
  /** Changes its factors, in place, to serve a matrix with the same integrals. False if they cannot. */
  adapt?(thread: Thread, earlier: Prepared<Factors>, matrix: BlockMatrix<Entries>): boolean;
  storage(thread: Thread, factors: Factors): Storage;
  solve(thread: Thread, prepared: Prepared<Factors>, sides: RightHandSides): { x: Matrix; iterations: number | null };
}

/** The rates in every `cost` are one thread's on the machine of docs/benchmarks.md. Elsewhere the times scale. */
export const FLOPS = 40e9;
