// Conjugate gradients on the wires' own block as they are refined: with a unit diagonal alone, with the single-layer
// preconditioner of section 5.3 of Pillain's thesis, and with the inverse of each wire's block, which the solvers use.
import { inverse, Matrix } from "ml-matrix";
import { symmetric } from "../../core/forward/bem/formulations/symmetric.js";
import { integrate } from "../../core/forward/bem/integrals/matrix.js";
import { QUADRATURES } from "../../core/forward/bem/integrals/panels.js";
import { BEM_ROUTINES } from "../../core/forward/bem/routines.js";
import { fillBlock } from "../../core/linalg/blocks.js";
import { privateMatrix } from "../../core/linalg/matrix.js";
import type { Fiber } from "../../core/model/head.js";
import { makeThread } from "../../core/parallel/thread.js";
import { compiledKernels } from "../../host/engine/engine.js";
import { sphereHead, THREE_LAYERS } from "../../testbed/heads.js";
import { printHeader, printRow } from "../support/jobs.js";

const [WIRES, LENGTH, TOLERANCE] = [3, 0.1, 1e-6];

function square(size: number, entry: (i: number, j: number) => number): Matrix {
  return new Matrix(Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j))));
}

/**
 * G⁻¹ Ṽ G⁻¹ Ṽ G⁻¹ on evenly spaced nodes, which is Ṽ on both sides of the system (5.54). Ṽ is the modified single layer
 * of an open curve on the dual cells (5.44), and G the Gram matrix of those cells and the hats.
 */
function singleLayer(nodes: number): Matrix {
  const step = 2 / (nodes - 1);
  const isEnd = (i: number): boolean => i === 0 || i === nodes - 1;
  const width = (i: number): number => (isEnd(i) ? step / 2 : step);
  const middle = (i: number): number => Math.max(step / 4 - 1, Math.min(1 - step / 4, i * step - 1));
  const layer = square(nodes, (i, j) => {
    const [x, y] = [middle(i), middle(j)];
    const apart = i === j ? width(i) * Math.exp(-1.5) : Math.abs(x - y);
    const kernel = Math.log((1 - x * y + Math.sqrt((1 - x * x) * (1 - y * y))) / apart);
    return width(i) * width(j) * kernel;
  });
  const gram = inverse(square(nodes, (i, j) => (i === j ? 0.75 * width(i) : Math.abs(i - j) === 1 ? step / 8 : 0)));
  const half = gram.mmul(layer);
  return half.mmul(half).mmul(gram);
}

function iterations(a: Matrix, blocks: readonly Matrix[]): number {
  const nodes = blocks[0].rows;
  const precondition = (r: Matrix): Matrix =>
    Matrix.columnVector(
      blocks.flatMap((block, k) => block.mmul(r.subMatrix(k * nodes, (k + 1) * nodes - 1, 0, 0)).to1DArray()),
    );
  const residual = Matrix.columnVector(Array.from({ length: a.rows }, (_, i) => Math.sin(i * i)));
  const goal = TOLERANCE * residual.norm();
  let direction = precondition(residual);
  let product = residual.dot(direction);
  let count = 0;
  for (; residual.norm() > goal && count < 10 * a.rows; count++) {
    const image = a.mmul(direction);
    residual.sub(image.clone().mul(product / direction.dot(image)));
    const next = precondition(residual);
    direction = direction.mul(residual.dot(next) / product).add(next);
    product = residual.dot(next);
  }
  return count;
}

export function wirePreconditioners(): void {
  const head = sphereHead(THREE_LAYERS, 1);
  const thread = makeThread(compiledKernels(), BEM_ROUTINES);
  const quadrature = QUADRATURES.standard;
  printHeader("radius (mm)", "along : across", "segments a wire", "diagonal", "single layer", "factor of each wire");
  for (const [radius, ratio] of [
    [0.003, 10],
    [0.001, 1000],
  ]) {
    for (const segments of [16, 32, 64, 128]) {
      const fibers = Array.from({ length: WIRES }, (_, wire): Fiber => ({
        points: new Float64Array(3 * segments + 3).map(
          (_, i) => [3 * radius * wire, 0, LENGTH * (Math.floor(i / 3) / segments - 0.5)][i % 3],
        ),
        radii: new Float64Array(segments).fill(radius),
        conductances: new Float64Array(segments).fill(
          (ratio - 1) * THREE_LAYERS[0].conductivity * Math.PI * radius ** 2,
        ),
        tissues: new Int32Array(segments).fill(head.tissues.findIndex(({ name }) => name === "brain")),
      }));
      const { system, cauchyUnknowns } = symmetric({ ...head, fibers }, quadrature);
      const unknowns = Int32Array.from((cauchyUnknowns?.blocks ?? []).flatMap((block) => [...block]));
      const [size, nodes] = [unknowns.length, segments + 1];
      const { data } = fillBlock(
        thread,
        integrate(thread, system, quadrature.fineness, false),
        unknowns,
        unknowns,
        privateMatrix(size, size),
      );
      const a = square(size, (i, j) => -(data[i + size * j] + data[j + size * i]) / 2);
      const own = a.subMatrix(0, nodes - 1, 0, nodes - 1);
      const choices = [Matrix.diag(own.diag().map((value) => 1 / value)), singleLayer(nodes), inverse(own)];
      printRow(
        1e3 * radius,
        ratio,
        segments,
        ...choices.map((block) => iterations(a, new Array<Matrix>(WIRES).fill(block))),
      );
    }
  }
}
