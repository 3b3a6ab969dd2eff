import { calderon } from "./calderon.js";
import { dense } from "./dense.js";
import { hodlr } from "./hodlr.js";
import type { Solver } from "./solver.js";

const TABLE = { dense, hodlr, calderon };

export type SolverName = keyof typeof TABLE;
export const SOLVERS: Readonly<Record<SolverName, Solver>> = TABLE;
