// Polynomial interpolation from a grid of Chebyshev points in a box. Points are the rows of a matrix.
import type { Box } from "./cluster.js";
import { privateMatrix, type Matrix } from "./matrix.js";

const ORDER = 6;
export const GRID_POINTS = ORDER ** 3;

const NODES = Array.from({ length: ORDER }, (_, k) => Math.cos(((k + 0.5) * Math.PI) / ORDER));
const NORMS = NODES.map((node) =>
  NODES.reduce((product, other) => (other === node ? product : product * (node - other)), 1),
);

export function chebyshevGrid({ low, high }: Box): Matrix {
  const grid = privateMatrix(GRID_POINTS, 3);
  grid.data.forEach((_, at) => {
    const axis = at % 3;
    const node = NODES[Math.floor(Math.floor(at / 3) / ORDER ** axis) % ORDER];
    grid.data[at] = (low[axis] + high[axis] + node * (high[axis] - low[axis])) / 2;
  });
  return grid;
}

/** Row i weighs the values on the box's grid to give that at point i of a row-major table. */
export function interpolation({ low, high }: Box, points: Matrix): Matrix {
  const weights = privateMatrix(points.rows, GRID_POINTS);
  const lagrange = new Float64Array(3 * ORDER);
  for (let i = 0, at = 0; i < points.rows; i++) {
    for (let axis = 0; axis < 3; axis++) {
      // Points in a plane have a flat box. Rounding must not carry a point outside a very thin one.
      const width = high[axis] - low[axis];
      const t =
        width > 0 ? Math.max(-1, Math.min(1, (2 * points.data[3 * i + axis] - low[axis] - high[axis]) / width)) : 0;
      for (let k = 0; k < ORDER; k++) {
        let product = 1 / NORMS[k];
        for (let other = 0; other < ORDER; other++) if (other !== k) product *= t - NODES[other];
        lagrange[axis * ORDER + k] = product;
      }
    }
    for (let z = 0; z < ORDER; z++) {
      for (let y = 0; y < ORDER; y++) {
        const factor = lagrange[2 * ORDER + z] * lagrange[ORDER + y];
        for (let x = 0; x < ORDER; x++) weights.data[at++] = factor * lagrange[x];
      }
    }
  }
  return weights;
}
