// What the linear algebra asks other threads to run.
import type { Routines } from "../parallel/thread.js";
import { denseSolveJob, divideTilesJob, fillTilesJob, updateTilesJob } from "./dense/direct.js";
import { gemmDepthJob, gemmTileJob } from "./dense/gemm.js";
import { triangularJob } from "./dense/triangular.js";
import { scaleBlocksJob } from "./hmatrix/adjust.js";
import { assemblyJob } from "./hmatrix/assemble.js";
import { hodlrSolveJob, hodlrSubtreeJob } from "./hmatrix/hodlr.js";
import { productJob } from "./hmatrix/product.js";
import { copyJob } from "./matrix.js";
import { sampledRowsJob } from "./residual.js";
import { seriesJob } from "./series.js";

export const LINALG_ROUTINES: Routines = {
  copyJob,
  sampledRowsJob,
  seriesJob,
  gemmTileJob,
  gemmDepthJob,
  triangularJob,
  fillTilesJob,
  divideTilesJob,
  updateTilesJob,
  denseSolveJob,
  assemblyJob,
  productJob,
  scaleBlocksJob,
  hodlrSubtreeJob,
  hodlrSolveJob,
};
