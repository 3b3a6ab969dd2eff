// The multiplicative Calderón preconditioner (chapter 4 of Pillain's thesis). As N·S is a quarter of the identity plus a
// compact operator, P = W · G⁻ᵀ · B · G⁻¹ · W undoes the system's dependence on the mesh. B holds the dual operators, G the
// mixed Gram matrices, and W the conductivities. The diagonal blocks are enough.
import { fillBlock, type BlockMatrix } from "../../../linalg/blocks.js";
import { clusterTree } from "../../../linalg/cluster.js";
import { factorCholesky } from "../../../linalg/dense/cholesky.js";
import { factorLu, solveLu } from "../../../linalg/dense/lu.js";
import { addToDiagonal } from "../../../linalg/hmatrix/adjust.js";
import { assembleHMatrix, type HMatrix } from "../../../linalg/hmatrix/assemble.js";
import { hMatrixOperator } from "../../../linalg/hmatrix/product.js";
import { addTo, columnMajor, copy, identity, inverseOrder, rowMajor, type Matrix } from "../../../linalg/matrix.js";
import type { LinearOperator } from "../../../linalg/operator.js";
import { applySeries, type SparseSeries } from "../../../linalg/series.js";
import { SparseRows, transposeSparse, Triplets, type Sparse } from "../../../linalg/sparse.js";
import type { Head } from "../../../model/head.js";
import { forEach, type Progress } from "../../../parallel/team.js";
import type { Thread } from "../../../parallel/thread.js";
import type { CauchyUnknowns } from "../formulation.js";
import type { Entries } from "../integrals/entries.js";
import { dualMatrix } from "./dual-blocks.js";
import { dualHypersingular, dualSingleLayer, type DualOperator } from "./dual-operator.js";
import { partsOf, type Part } from "./parts.js";

export interface Calderon {
  /** From the system's vectors to the dual operators', and back. */
  readonly toDual: SparseSeries;
  readonly dual: HMatrix;
  readonly fromDual: SparseSeries;
  /** The inverses of the blocks of the unknowns that lie on no surface. */
  readonly rest: SparseSeries;
}

/** G over its row sums has eigenvalues from ⅓ to 1, so each term of the series for its inverse halves the error. */
const RELAXATION = 1.5;
const GRAM_TERMS = 2;
const LEAF_SIZE = 400;
const LARGEST_BLOCK = 512;

export function dualOperatorJob(thread: Thread, parts: Part[], index: number): DualOperator {
  return (parts[index].currents ? dualHypersingular : dualSingleLayer)(thread, parts[index].mesh);
}

/** Also proves each block definite, which the fibres' are unless their tubes overlap badly. */
function inverseBlocks(
  thread: Thread,
  matrix: BlockMatrix,
  blocks: readonly Int32Array[],
  placeOf: Int32Array,
): Sparse {
  const entries = new Triplets();
  for (const whole of blocks) {
    for (let start = 0; start < whole.length; start += LARGEST_BLOCK) {
      const unknowns = whole.subarray(start, start + LARGEST_BLOCK);
      const size = unknowns.length;
      const block = fillBlock(thread, matrix, unknowns, unknowns, columnMajor(size, size));
      factorCholesky(
        thread,
        copy(block, columnMajor(size, size)),
        Float32Array.from(unknowns, (unknown) => matrix.signs[unknown]),
      );
      solveLu(thread, factorLu(thread, block), identity(size)).data.forEach((value, k) =>
        entries.add(placeOf[unknowns[k % size]], placeOf[unknowns[Math.floor(k / size)]], value),
      );
    }
  }
  return entries.toSparse(matrix.shape.size);
}

/** Its vectors are in `order`. */
export function makeCalderon(
  thread: Thread,
  head: Head,
  cauchyUnknowns: CauchyUnknowns,
  matrix: BlockMatrix<Entries>,
  order: Int32Array,
  progress?: Progress,
): Calderon {
  const parts = partsOf(head, cauchyUnknowns);
  const operators = forEach(thread, dualOperatorJob, parts, parts.length);
  const { matrix: blocks, scale } = dualMatrix(thread, operators);
  const size = scale.length;
  // N's smoothest modes are as small as the mesh is fine, and must not drown in the compression's error.
  const tolerance = { absolute: 0.3 / Math.sqrt(size), relative: 1 };
  const dual = assembleHMatrix(thread, blocks, clusterTree(blocks.shape.points, LEAF_SIZE), tolerance, progress);
  const [placeOf, dualPlaceOf] = [inverseOrder(order), inverseOrder(dual.order)];

  const ones = rowMajor(size, 1);
  dual.order.forEach((index, place) => (ones.data[place] = 1 / scale[index]));
  const sums = hMatrixOperator(thread, dual).apply(ones, rowMajor(size, 1)).data;
  const corrections = new Float32Array(size);
  const [enter, leave, rescale] = [new Triplets(), new Triplets(), new Triplets()];
  const step = new SparseRows(size);
  let first = 0;
  operators.forEach(({ gram, rowSums }, index) => {
    const { unknowns, factors } = parts[index];
    unknowns.forEach((unknown, i) => {
      const [own, place] = [first + i, dualPlaceOf[first + i]];
      // One point for each function leaves N's rows with sums that would swamp its smooth modes.
      if (rowSums) corrections[own] = (rowSums[i] * scale[own] - sums[place]) * scale[own];
      let total = 0;
      for (let k = gram.starts[i]; k < gram.starts[i + 1]; k++) total += gram.values[k];
      step.add(own, 1);
      for (let k = gram.starts[i]; k < gram.starts[i + 1]; k++)
        step.add(first + gram.columns[k], (-RELAXATION * gram.values[k]) / total);
      step.endRow();
      const weight = (RELAXATION * Math.sqrt(Math.abs(factors[i]))) / (total * matrix.data.scale[unknown]);
      enter.add(own, placeOf[unknown], weight);
      leave.add(placeOf[unknown], own, Math.sign(factors[i]) * weight);
      rescale.add(place, own, 1 / scale[own]);
    });
    first += unknowns.length;
  });
  addToDiagonal(dual, corrections);
  const [steps, rescaled] = [step.finish(), rescale.toSparse(size)];
  return {
    toDual: { first: enter.toSparse(size, order.length), repeated: { step: steps, times: GRAM_TERMS, last: rescaled } },
    dual,
    fromDual: {
      first: transposeSparse(rescaled, size),
      repeated: { step: transposeSparse(steps, size), times: GRAM_TERMS, last: leave.toSparse(order.length, size) },
    },
    rest: { first: inverseBlocks(thread, matrix, cauchyUnknowns.blocks, placeOf) },
  };
}

export function calderonOperator(thread: Thread, { toDual, dual, fromDual, rest }: Calderon): LinearOperator {
  const duals = hMatrixOperator(thread, dual);
  const size = rest.first.starts.length - 1;
  const hasRest = rest.first.values.length > 0;
  /** Room for the products on the way, kept while the number of vectors stays the same. */
  let room: Matrix[] = [];
  return {
    size,
    bytes: duals.bytes,
    apply(x, y) {
      if (room.at(0)?.columns !== x.columns)
        room = [duals.size, duals.size, hasRest ? size : 0].map((rows) => rowMajor(rows, x.columns));
      const [before, after, others] = room;
      applySeries(thread, fromDual, duals.apply(applySeries(thread, toDual, x, before), after), y);
      return hasRest ? addTo(y, applySeries(thread, rest, x, others)) : y;
    },
  };
}
